// Four workloads as a C++ programmer would write them, with the algorithms of their rules: each looks at the
// same partners in the same order. But there is no backtracking, no number beyond a word, and no Prolog.
//
//     by_hand NAME SIZE        prints result(Seconds, Answer, 0).
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <iostream>
#include <map>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace {

using Number = std::int64_t;

void add_value(std::vector<Number>& values, Number value) {
  while (value != 0) {
    const auto smaller = std::find_if(values.rbegin(), values.rend(), [&](Number it) { return it <= value; });
    if (smaller == values.rend()) break;
    value -= *smaller;
  }
  if (value == 0) return;
  const std::vector<Number> larger = std::exchange(values, {value});
  std::for_each(larger.rbegin(), larger.rend(), [&](Number it) { add_value(values, it - value); });
}

Number gcd(Number size) {
  std::vector<Number> values;
  add_value(values, 5);
  add_value(values, size);
  return values.front();
}

Number sieve(Number size) {
  std::vector<Number> primes;
  for (Number candidate = 2; candidate <= size; ++candidate) {
    if (std::any_of(primes.rbegin(), primes.rend(), [&](Number it) { return candidate % it == 0; })) continue;
    std::erase_if(primes, [&](Number it) { return it % candidate == 0; });
    primes.push_back(candidate);
  }
  return std::ssize(primes);
}

struct Queen {
  Number row;
  Number column;
};

Number solutions(std::vector<Queen>& queens, Number row, Number size) {
  if (row > size) return 1;
  Number count = 0;
  for (Number column = 1; column <= size; ++column) {
    const auto attacks = [&](Queen it) {
      return it.column == column || std::abs(it.row - row) == std::abs(it.column - column);
    };
    if (std::any_of(queens.rbegin(), queens.rend(), attacks)) continue;
    queens.push_back({row, column});
    count += solutions(queens, row + 1, size);
    queens.pop_back();
  }
  return count;
}

Number queens(Number size) {
  std::vector<Queen> placed;
  return solutions(placed, 1, size);
}

std::size_t root_of(std::vector<std::size_t>& parents, std::size_t item) {
  return parents[item] == item ? item : parents[item] = root_of(parents, parents[item]);
}

Number unionfind(Number size) {
  const auto items = static_cast<std::size_t>(size);
  std::vector<std::size_t> parents(items + 1);
  std::vector<int> ranks(items + 1);
  std::iota(parents.begin(), parents.end(), 0);
  Number sets = size;
  for (std::size_t i = 1; i <= items; ++i) {
    std::size_t a = root_of(parents, (i * i * 7919 + 13) % items + 1);
    std::size_t b = root_of(parents, i * 104729 % items + 1);
    if (a == b) continue;
    if (ranks[a] < ranks[b]) std::swap(a, b);
    parents[b] = a;
    ranks[a] = std::max(ranks[a], ranks[b] + 1);
    --sets;
  }
  return sets;
}

}  // namespace

int main(int count, char** arguments) {
  const std::map<std::string, Number (*)(Number)> workloads{
      {"gcd", gcd}, {"sieve", sieve}, {"queens", queens}, {"unionfind", unionfind}};
  const auto workload = count == 3 ? workloads.find(arguments[1]) : workloads.end();
  if (workload == workloads.end()) {
    std::cerr << "Usage: by_hand gcd|sieve|queens|unionfind SIZE\n";
    return 2;
  }
  const std::clock_t start = std::clock();
  const Number answer = workload->second(std::strtoll(arguments[2], nullptr, 10));
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  std::cout << "result(" << std::fixed << seconds << ", " << answer << ", 0).\n";
}
