# Puts the Python package together in python/percept under the build folder, with the library and its declarations.
set(package ${PROJECT_BINARY_DIR}/python/percept)
file(GLOB package_sources CONFIGURE_DEPENDS python/percept/*.py python/percept/py.typed)

# CFFI reads the public headers themselves, less their preprocessor lines.
set(declarations "")
foreach(header core/status.h analysis/adaptive.h features/filters.h learning/observer.h commands/job.h)
  file(READ ${header} text)
  string(REGEX REPLACE "\n#[^\n]*" "" text "${text}")
  string(APPEND declarations "${text}")
endforeach()
file(WRITE ${package}/libpercept.h "${declarations}")

add_custom_target(percept_python ALL
                  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${package_sources} ${package}
                  COMMAND ${CMAKE_COMMAND} -E copy_if_different $<TARGET_FILE:percept_shared> ${package}/libpercept.so)
add_dependencies(percept_python percept_shared)
