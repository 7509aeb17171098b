#include "runtime/store/history.hpp"

#include <algorithm>

namespace chr {

std::uint64_t History::root_of(const Firing& firing) {
  return ~((std::uint64_t{raw(firing.history)} << position_bits) | firing.keeper_position);
}

std::span<const Moment> History::path_of(const Firing& firing) {
  static constexpr Moment nobody{};
  return firing.others.empty() ? std::span(&nobody, 1) : firing.others;
}

std::optional<std::uint64_t> History::find(const Step& step) const {
  if (numbers_) {
    const auto found = numbers_->find(step);
    return found == numbers_->end() ? std::nullopt : std::optional(found->second);
  }
  const auto found = std::find(steps_.begin(), steps_.end(), step);
  if (found == steps_.end()) return std::nullopt;
  return static_cast<std::uint64_t>(found - steps_.begin());
}

std::uint64_t History::append(const Step& step) {
  steps_.push_back(step);
  if (numbers_ || steps_.size() > longest_scan) {
    // If this throws, there are no numbers rather than too few.
    auto numbers = numbers_ ? std::move(numbers_) : std::make_unique<decltype(numbers_)::element_type>();
    for (std::size_t i = numbers->size(); i < steps_.size(); ++i) numbers->emplace(steps_[i], i);
    numbers_ = std::move(numbers);
  }
  return steps_.size() - 1;
}

bool History::contains(const Firing& firing) const {
  std::optional<std::uint64_t> from = root_of(firing);
  for (const Moment other : path_of(firing)) {
    from = find({*from, other});
    if (!from) return false;
  }
  return true;
}

bool History::add(const Firing& firing) {
  const std::size_t before = size();
  std::uint64_t from = root_of(firing);
  for (const Moment other : path_of(firing)) {
    const auto found = find({from, other});
    from = found ? *found : append({from, other});
  }
  return size() > before;
}

/// A step that leads on is followed at once by its first successor.
void History::for_each_since(std::size_t size, const std::function<void(const Firing&)>& visit) const {
  boost::container::small_vector<Moment, 8> others;
  for (std::size_t last = size; last < steps_.size(); ++last) {
    if (last + 1 < steps_.size() && steps_[last + 1].first == last) continue;
    others.clear();
    std::uint64_t from = last;
    for (; from < steps_.size(); from = steps_[from].first) {
      if (steps_[from].second != Moment{}) others.insert(others.begin(), steps_[from].second);
    }
    const auto position = static_cast<std::uint32_t>(~from % (std::uint64_t{1} << position_bits));
    visit({static_cast<HistoryId>(~from >> position_bits), position, {others.data(), others.size()}});
  }
}

void History::shrink_to(std::size_t size) {
  for (; steps_.size() > size; steps_.pop_back()) {
    if (numbers_) numbers_->erase(steps_.back());
  }
}

}  // namespace chr
