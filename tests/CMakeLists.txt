# Each tests/FOLDER/test_NAME.c is a cmocka program and each tests/FOLDER/test_NAME.py a unittest module.
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
# Debian's interpreter comes first because it is the one that sees Debian's NumPy and SciPy.
find_program(PERCEPT_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_compile_definitions(test_support PUBLIC PERCEPT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC percept_static PkgConfig::CMOCKA)

file(GLOB c_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(source ${c_tests})
  string(REGEX REPLACE "(.*)/test_(.*)\\.c" "\\1_\\2" name ${source})
  add_executable(test_${name} ${source})
  target_link_libraries(test_${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND test_${name})
  list(APPEND all_tests ${name})
endforeach()

file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(source ${python_tests})
  string(REGEX REPLACE "(.*)/test_(.*)\\.py" "\\1_\\2" name ${source})
  add_test(NAME ${name} COMMAND ${PERCEPT_PYTHON} -B -m unittest -v ${source}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  list(APPEND all_tests ${name})
endforeach()

set(environment PERCEPT=$<TARGET_FILE:percept> PERCEPT_SANITIZE=${PERCEPT_SANITIZE}
    LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/support/leaks.supp:print_suppressions=0)
set_tests_properties(${all_tests} PROPERTIES ENVIRONMENT "${environment}")

# Python itself is not built with the sanitizers, so their runtime is loaded first, and its own leaks are let be.
list(FILTER all_tests INCLUDE REGEX "^python_")
list(APPEND environment PYTHONPATH=${PROJECT_BINARY_DIR}/python)
if(PERCEPT_SANITIZE)
  execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=libasan.so OUTPUT_VARIABLE asan
                  OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(preload "LD_PRELOAD=${asan} libstdc++.so.6" ASAN_OPTIONS=detect_leaks=0)
endif()
set_tests_properties(${all_tests} PROPERTIES ENVIRONMENT "${environment};${preload}")

foreach(isa baseline avx2)
  add_test(NAME features_energy_${isa} COMMAND test_features_energy)
  set_tests_properties(features_energy_${isa} PROPERTIES ENVIRONMENT "${environment};PERCEPT_ISA=${isa}")
endforeach()

file(GLOB benchmarks CONFIGURE_DEPENDS bench/bench_*.c)
foreach(source ${benchmarks})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE percept_static)
endforeach()

# The longest start first, so that no core is left idle at the end.
set_tests_properties(cli_studies cli_install cli_manual python_examples python_install PROPERTIES LABELS slow COST 100)
