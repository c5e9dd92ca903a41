cmake_minimum_required(VERSION 3.18...3.31)
project(isalhg_ml LANGUAGES CXX)

option(ISALHG_WERROR "Treat warnings as errors" OFF)
option(ISALHG_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(PYBIND11_FINDPYTHON ON)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)

if(NOT MSVC)
  add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${ISALHG_WERROR}>:-Werror>)
endif()
if(ISALHG_SANITIZE)
  # Optimising the bindings would take longer than all the tests.
  file(GLOB algorithms CONFIGURE_DEPENDS csrc/*/*.cpp)
  list(FILTER algorithms EXCLUDE REGEX "csrc/bindings/")
  set_source_files_properties(${algorithms} PROPERTIES COMPILE_OPTIONS -O1)
  add_compile_options(-g1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
  # The ordinary build uses SSE2 where it can, so this one tests the code for other processors.
  add_compile_definitions(ISALHG_PLAIN_LANES)
endif()

file(GLOB language_sources CONFIGURE_DEPENDS csrc/language/*.cpp)
add_library(language STATIC ${language_sources})
target_include_directories(language PUBLIC csrc)

function(add_extension name)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  pybind11_add_module(${name} NO_EXTRAS ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_link_libraries(${name} PRIVATE language Threads::Threads)
  install(TARGETS ${name} DESTINATION isalhg_ml)
endfunction()

# pybind11's templates take most of the build, so the core's bindings compile as one unit.
file(GLOB core_bindings CONFIGURE_DEPENDS csrc/bindings/core*.cpp)
set_source_files_properties(${core_bindings} PROPERTIES UNITY_GROUP bindings)

add_extension(_core csrc/canonical/*.cpp csrc/encoder/*.cpp csrc/rows/*.cpp ${core_bindings})
add_extension(_tracker csrc/tracker/*.cpp csrc/bindings/tracker.cpp)
add_extension(_steps csrc/steps/*.cpp csrc/encoder/parking.cpp csrc/bindings/steps.cpp)
if(NOT MSVC)
  # Without it, each square root of a feature is followed by a check for errno.
  target_compile_options(_steps PRIVATE -fno-math-errno)
endif()
