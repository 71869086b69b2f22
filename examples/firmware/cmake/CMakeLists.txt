# A CMake project whose header follows its sheet, and every file that the sheet includes.
# If ccdtc is not installed in a usual place, add -DCMAKE_PREFIX_PATH=ITS_PREFIX.
cmake_minimum_required(VERSION 3.20)
project(camera C)

find_package(Ccdtc REQUIRED)

add_executable(camera main.c)
ccdtc_add_header(camera ../timing/camera.tdl OPTIONS -Werror)
