# What find_package(Ccdtc) reads.
#
#   ccdtc_add_header(TARGET SHEET [NAME name] [CHIP chip] [OPTIONS option...])
#
# builds SHEET into NAME.h, where TARGET's sources can include it, and again whenever the sheet, a
# file that it includes, or ccdtc changes. NAME is also the prefix, and by default the sheet's name.
# OPTIONS go to `ccdtc build`; a relative path among them counts from the current source directory.

if(CMAKE_VERSION VERSION_LESS 3.20)
  message(FATAL_ERROR "ccdtc_add_header needs CMake 3.20, whose Makefiles read depfiles")
endif()
cmake_policy(VERSION 3.20)

# This file is in PREFIX/share/cmake/Ccdtc. The program runs here, even in a cross build.
get_filename_component(_ccdtc_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
find_program(CCDTC_EXECUTABLE ccdtc HINTS "${_ccdtc_prefix}/bin" REQUIRED NO_CMAKE_FIND_ROOT_PATH)
unset(_ccdtc_prefix)

function(ccdtc_add_header target sheet)
  cmake_parse_arguments(PARSE_ARGV 2 given "" "NAME;CHIP" "OPTIONS")
  if(DEFINED given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "ccdtc_add_header does not take '${given_UNPARSED_ARGUMENTS}'")
  endif()
  get_filename_component(sheet "${sheet}" ABSOLUTE)
  get_filename_component(name "${sheet}" NAME_WLE)
  set(options ${given_OPTIONS})
  if(DEFINED given_NAME)
    set(name "${given_NAME}")
    list(APPEND options --prefix "${name}")
  endif()
  if(DEFINED given_CHIP)
    list(APPEND options --chip "${given_CHIP}")
  endif()

  # CMake would take a relative path in the depfile to count from the binary directory.
  set(arguments)
  set(before "")
  foreach(option IN LISTS options)
    if(before STREQUAL "-I" OR before STREQUAL "--chip-file")
      get_filename_component(option "${option}" ABSOLUTE)
    elseif(option MATCHES "^(-I|--chip-file=)(.+)$")
      get_filename_component(option "${CMAKE_MATCH_2}" ABSOLUTE)
      set(option "${CMAKE_MATCH_1}${option}")
    endif()
    list(APPEND arguments "${option}")
    set(before "${option}")
  endforeach()

  set(directory "${CMAKE_CURRENT_BINARY_DIR}/ccdtc/${target}")
  set(header "${directory}/${name}.h")
  add_custom_command(
    OUTPUT "${header}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${directory}"
    COMMAND "${CCDTC_EXECUTABLE}" build "${sheet}" -o "${header}" --depfile "${header}.d" ${arguments}
    DEPENDS "${sheet}" "${CCDTC_EXECUTABLE}"
    DEPFILE "${header}.d"
    VERBATIM)
  target_sources("${target}" PRIVATE "${header}")
  target_include_directories("${target}" PRIVATE "${directory}")
endfunction()
