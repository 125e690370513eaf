# Finds the libraries and gathers them in the interface target percept_dependencies.
find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)
pkg_check_modules(PACKAGES REQUIRED IMPORTED_TARGET fftw3f openblas libpng libdeflate sndfile pangocairo yaml-0.1
                  yajl libzip expat nlopt)
# Some builds of OpenBLAS have LAPACKE inside them.
find_library(LAPACKE_LIBRARY lapacke)
# GSL is found by file: its pkg-config entry would link gslcblas ahead of OpenBLAS.
find_library(GSL_LIBRARY gsl REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
find_library(FFTW_THREADS_LIBRARY fftw3f_threads REQUIRED)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

add_library(percept_dependencies INTERFACE)
target_include_directories(percept_dependencies INTERFACE ${PROJECT_SOURCE_DIR})
target_include_directories(percept_dependencies SYSTEM INTERFACE ${RANDOM123_INCLUDE_DIR})
target_link_libraries(percept_dependencies INTERFACE ${FFTW_THREADS_LIBRARY} PkgConfig::PACKAGES ${GSL_LIBRARY}
                      ${CSV_LIBRARY} OpenMP::OpenMP_C Threads::Threads Iconv::Iconv m)
if(LAPACKE_LIBRARY)
  target_link_libraries(percept_dependencies INTERFACE ${LAPACKE_LIBRARY})
endif()

# matio is loaded at run time, by the versioned name of the library whose header was compiled in; see core/tables/mat.h.
if(PERCEPT_MATIO)
  find_library(MATIO_LIBRARY matio)
  find_path(MATIO_INCLUDE_DIR matio.h)
endif()
if(PERCEPT_MATIO AND MATIO_LIBRARY AND MATIO_INCLUDE_DIR)
  get_filename_component(matio_file ${MATIO_LIBRARY} REALPATH)
  get_filename_component(matio_file ${matio_file} NAME)
  string(REGEX REPLACE "(\\.so\\.[0-9]+).*" "\\1" matio_file ${matio_file})
  target_compile_definitions(percept_dependencies INTERFACE PERCEPT_MATIO_LIBRARY="${matio_file}")
  target_include_directories(percept_dependencies SYSTEM INTERFACE ${MATIO_INCLUDE_DIR})
  target_link_libraries(percept_dependencies INTERFACE ${CMAKE_DL_LIBS})
endif()
