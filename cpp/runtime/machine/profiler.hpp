// What the instructions `open_account` and `count_in_account` add up.
//
// An *account* is a run of counters, the first of which is in nanoseconds. Time and tallies go to the account
// that was opened last.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>

namespace chr {

using Counter = std::size_t;

class Profiler {
 public:
  static constexpr std::size_t counters_in_account = 5;
  /// The machine itself counts these.
  static constexpr std::size_t prolog_goals = 4;

  void open(Counter* account) {
    const auto now = std::chrono::steady_clock::now();
    *account_ += static_cast<Counter>(std::chrono::nanoseconds(now - since_).count());
    since_ = now;
    account_ = account;
  }

  void close() {
    if (account_ != nobodys_.data()) open(nobodys_.data());
  }

  void tally(std::size_t counter) { ++account_[counter]; }

 private:
  std::array<Counter, counters_in_account> nobodys_{};
  Counter* account_ = nobodys_.data();
  std::chrono::steady_clock::time_point since_;
};

}  // namespace chr
