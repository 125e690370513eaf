# Writes generated/presets.c, which holds each presets/NAME.yaml as a string.
file(GLOB preset_files CONFIGURE_DEPENDS presets/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${preset_files})
set(preset_rows "")
foreach(file ${preset_files})
  get_filename_component(name ${file} NAME_WE)
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes ${bytes})
  string(APPEND preset_rows "    {\"${name}\", \"${bytes}\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/presets.c
     CONTENT "#include \"protocols/experiment/presets.h\"\n\nconst pc_preset pc_presets[] = {\n${preset_rows}    {0}};\n")
