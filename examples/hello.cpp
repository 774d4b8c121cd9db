// The smallest host: load a file, ask a question, read the answers.
#include <iostream>
#include <mgu/mgu.hpp>

int main() {
  try {
    mgu::Engine engine;
    engine.consult_file("family.pl");

    int found = 0;
    for (const std::string& who : engine.query<std::string>("ancestor(_1, Who)", "alan")) {
      std::cout << "alan is an ancestor of " << who << '\n';
      ++found;
    }
    return found == 4 ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
