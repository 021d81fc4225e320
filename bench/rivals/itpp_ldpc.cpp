// Decodes a file of float32 LLRs of all-zero codewords with IT++. Only the decoder is timed.
// Usage: itpp_ldpc ALIST LLRS ITERATIONS exact|max
#include <chrono>
#include <fstream>
#include <iostream>
#include <itpp/itcomm.h>
#include <vector>

int main(int, char **arguments) {
  itpp::LDPC_Parity matrix(arguments[1], "alist");
  itpp::LDPC_Code code(&matrix, nullptr, false);
  code.set_exit_conditions(std::stoi(arguments[3]), true, true);
  // With an empty correction table, the check rule is min-sum.
  if (std::string(arguments[4]) == "max") code.set_llrcalc(itpp::LLR_calc_unit(12, 0, 7));

  std::vector<itpp::QLLRvec> frames;
  std::vector<float> stored(code.get_nvar());
  std::ifstream file(arguments[2], std::ios::binary);
  while (file.read(reinterpret_cast<char *>(stored.data()), sizeof(float) * stored.size())) {
    itpp::vec llrs(stored.size());
    for (size_t bit = 0; bit < stored.size(); bit++) llrs(bit) = stored[bit];
    frames.push_back(code.get_llrcalc().to_qllr(llrs));
  }

  double best = 1e9;
  int errors = 0;
  for (int round = 0; round < 3; round++) {
    errors = 0;
    itpp::QLLRvec beliefs;
    auto start = std::chrono::steady_clock::now();
    for (const auto &frame : frames) {
      code.bp_decode(frame, beliefs);
      errors += itpp::min(beliefs) < 0;
    }
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  std::cout << "{\"seconds\": " << best << ", \"errors\": " << errors << "}\n";
}
