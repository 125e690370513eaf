# Builds libpercept. A file named *_kernel.c is compiled once for each instruction set; see core/cpu.h.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS core/*.c stimuli/*.c features/*.c learning/*.c analysis/*.c
     protocols/*.c results/*.c commands/*.c)
if(NOT matio_file)
  list(FILTER library_sources EXCLUDE REGEX "/core/tables/mat_[a-z]+\\.c$")
endif()
set(kernel_sources ${library_sources})
list(FILTER kernel_sources INCLUDE REGEX "_kernel\\.c$")
list(FILTER library_sources EXCLUDE REGEX "_kernel\\.c$")

include(cmake/Presets.cmake)
add_library(percept_objects OBJECT ${library_sources} ${PROJECT_BINARY_DIR}/generated/presets.c)
target_link_libraries(percept_objects PRIVATE percept_dependencies)
set(library_objects $<TARGET_OBJECTS:percept_objects>)

set(instruction_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
endif()
set(flags_avx2 -mavx2 -mfma)
set(flags_avx512 ${flags_avx2} -mavx512f -mavx512dq -mavx512bw -mavx512vl -mprefer-vector-width=512)

function(percept_kernel_objects target isa)
  add_library(${target} OBJECT ${ARGN})
  target_compile_definitions(${target} PRIVATE PC_ISA=${isa})
  target_compile_options(${target} PRIVATE $<IF:$<BOOL:${PERCEPT_SANITIZE}>,-O2,-O3> -ffp-contract=fast
                         -fno-math-errno -fno-trapping-math ${flags_${isa}})
  target_link_libraries(${target} PRIVATE percept_dependencies)
endfunction()

foreach(isa ${instruction_sets})
  percept_kernel_objects(percept_${isa} ${isa} ${kernel_sources})
  list(APPEND library_objects $<TARGET_OBJECTS:percept_${isa}>)
endforeach()
# Without fused multiply-adds a seed gives the same noise, bit for bit, on every instruction set.
set_source_files_properties(core/random_kernel.c PROPERTIES COMPILE_OPTIONS -ffp-contract=off)

add_library(percept_static STATIC ${library_objects})
target_link_libraries(percept_static PUBLIC percept_dependencies)
