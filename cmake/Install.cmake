# The shared library, its public headers, and everything else that `cmake --install` and CPack put in place.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

add_library(percept_shared SHARED ${library_objects})
target_link_libraries(percept_shared PRIVATE percept_dependencies)
target_link_options(percept_shared PRIVATE -Wl,--version-script=${PROJECT_SOURCE_DIR}/packaging/exports.map)
target_include_directories(percept_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(percept_shared PROPERTIES OUTPUT_NAME percept EXPORT_NAME percept VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR})
install(TARGETS percept)
install(TARGETS percept_shared EXPORT percept)

# The headers go under percept/, so their includes of each other gain that folder. percept.h includes them all.
set(public_headers core/status.h stimuli/render.h analysis/psychometric.h analysis/adaptive.h protocols/run.h
    features/filters.h learning/observer.h commands/job.h)
set(includes "")
foreach(header ${public_headers})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
  file(READ ${header} text)
  string(REGEX REPLACE "#include \"([^\"]+)\"" "#include <percept/\\1>" text "${text}")
  file(WRITE ${PROJECT_BINARY_DIR}/include/percept/${header} "${text}")
  string(APPEND includes "#include <percept/${header}>\n")
endforeach()
file(WRITE ${PROJECT_BINARY_DIR}/include/percept.h "/* All of libpercept, for C or C++. */\n"
     "#ifdef __cplusplus\nextern \"C\" {\n#endif\n${includes}#ifdef __cplusplus\n}\n#endif\n")
install(DIRECTORY ${PROJECT_BINARY_DIR}/include/ TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/percept)
write_basic_package_version_file(perceptConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT percept NAMESPACE percept:: FILE perceptConfig.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/perceptConfigVersion.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH prefix_from_pkgconfig /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
configure_file(packaging/percept.pc.in percept.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/percept.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(TARGET percept POST_BUILD COMMAND percept --man > percept.1 BYPRODUCTS percept.1)
  install(FILES ${PROJECT_BINARY_DIR}/percept.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
install(FILES packaging/percept.bash RENAME percept DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Percept developers")
set(CPACK_PACKAGE_DESCRIPTION "Simulated observers, stimulus sets and psychometric thresholds for vision science.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS fonts-dejavu-core)
string(REPLACE ".so." "" CPACK_DEBIAN_PACKAGE_RECOMMENDS "${matio_file}")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
