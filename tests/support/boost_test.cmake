# The target mgu_boost_test. It is the system's Boost.Test if that links. One that was built for
# another C++ library or processor does not, and then Boost.Test is compiled from its headers.
find_package(Boost 1.74 CONFIG QUIET COMPONENTS unit_test_framework)
if(TARGET Boost::unit_test_framework)
  include(CheckSourceCompiles)
  block()
    set(CMAKE_REQUIRED_LIBRARIES Boost::unit_test_framework)
    check_source_compiles(CXX [[
      #include <boost/test/unit_test_log.hpp>
      #include <iostream>
      int main() { boost::unit_test::unit_test_log.set_stream(std::cout); }
    ]] MGU_BOOST_TEST_LINKS)
  endblock()
endif()

if(MGU_BOOST_TEST_LINKS)
  add_library(mgu_boost_test INTERFACE)
  target_link_libraries(mgu_boost_test INTERFACE Boost::unit_test_framework)
else()
  file(CONFIGURE OUTPUT boost_test.cpp CONTENT "#include <boost/test/included/unit_test.hpp>\n")
  add_library(mgu_boost_test STATIC ${CMAKE_CURRENT_BINARY_DIR}/boost_test.cpp)
  target_link_libraries(mgu_boost_test PUBLIC Boost::headers)
  target_compile_features(mgu_boost_test PUBLIC cxx_std_20)
  target_compile_definitions(mgu_boost_test PUBLIC BOOST_TEST_ALTERNATIVE_INIT_API BOOST_TEST_NO_MAIN)
  target_compile_options(mgu_boost_test PRIVATE -O0 -w)
endif()
