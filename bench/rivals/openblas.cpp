// OpenBLAS and its LAPACK on the jobs of Kedge's algebra kernels, in single precision. Prints seconds for each call.
#include <algorithm>
#include <cblas.h>
#include <chrono>
#include <complex>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

using Complex = std::complex<float>;

extern "C" {
void spotrf_(const char *, const int *, float *, const int *, int *, size_t);
void spotrs_(const char *, const int *, const int *, const float *, const int *, float *, const int *, int *, size_t);
void cheev_(const char *, const char *, const int *, Complex *, const int *, float *, Complex *, const int *, float *,
            int *, size_t, size_t);
}

// The best of fifteen batches of about 20 ms, as in ../measure.ts.
template <typename Work> double secondsPerCall(Work work) {
  auto batch = [&](long calls) {
    auto start = std::chrono::steady_clock::now();
    for (long call = 0; call < calls; call++) work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / calls;
  };
  long calls = 1;
  while (batch(calls) * calls < 0.015) calls *= 2;
  double best = batch(3 * calls);
  for (int round = 0; round < 15; round++) best = std::min(best, batch(calls));
  return best;
}

std::vector<float> noise(int count) {
  static std::mt19937 generator(1);
  std::normal_distribution<float> normal;
  std::vector<float> values(count);
  for (float &value : values) value = normal(generator);
  return values;
}

void check(int info) {
  if (info != 0) std::exit(1);
}

std::vector<Complex> covarianceOf(const std::vector<float> &snapshots, int antennas, int count) {
  std::vector<Complex> out(antennas * antennas);
  cblas_cherk(CblasColMajor, CblasLower, CblasNoTrans, antennas, count, 1.0f / count, snapshots.data(), antennas, 0,
              out.data(), antennas);
  return out;
}

int main() {
  const int size = 64, columns = 128, antennas = 16, workSize = 4096;
  int info;
  const auto snapshots = noise(2 * 32 * 256), root = noise(size * 3 * size), right = noise(size * columns);
  std::vector<float> positive(size * size), factor, solution, values(antennas), realWork(3 * antennas);
  cblas_ssyrk(CblasColMajor, CblasLower, CblasNoTrans, size, 3 * size, 1, root.data(), size, 0, positive.data(), size);
  const auto hermitian = covarianceOf(snapshots, antennas, 64);
  std::vector<Complex> reduced, work(workSize);

  const double covariance = secondsPerCall([&] { covarianceOf(snapshots, 32, 256); });
  // LAPACK works in place, and Kedge's kernels leave their input alone, so each call starts with a copy.
  const double cholesky = secondsPerCall([&] {
    factor = positive;
    spotrf_("L", &size, factor.data(), &size, &info, 1);
    check(info);
  });
  const double solves = secondsPerCall([&] {
    solution = right;
    spotrs_("L", &size, &columns, factor.data(), &size, solution.data(), &size, &info, 1);
    check(info);
  });
  const double eigenvalues = secondsPerCall([&] {
    reduced = hermitian;
    cheev_("N", "L", &antennas, reduced.data(), &antennas, values.data(), work.data(), &workSize, realWork.data(),
           &info, 1, 1);
    check(info);
  });
  std::printf("{\"core\":\"%s\",\"seconds\":{\"covariance\":%g,\"Cholesky\":%g,\"triangular solves\":%g,"
              "\"eigenvalues\":%g}}\n",
              openblas_get_corename(), covariance, cholesky, solves, eigenvalues);
}
