#include "runtime/aggregates/window.hpp"

#include <functional>

#include "runtime/aggregates/preference.hpp"
#include "runtime/numbers/tree_sum.hpp"
#include "runtime/support/sorted_tree.hpp"

namespace chr {

namespace {

using Verdict = Accumulator::Verdict;

struct Placed {
  Value position;
  Value element;
  Value* match = nullptr;
};

/// The base of three policies for a SortedTree. Each also has a `read`, of the entries of some ranks.
///
/// An element is *odd* if their summary cannot hold it: it has a variable, or is no number, or is an infinity
/// in a sum. The odd ones in a range decide the outcome by themselves, and an ordinary accumulator says how.
struct ByPosition {
  using Entry = Placed;

  [[nodiscard]] bool precedes(const Placed& left, const Placed& right) const {
    if (left.position == right.position) return std::less()(left.match, right.match);
    return spec.order.precedes(left.position, right.position);
  }

  AggregateSpec spec;
};

template <typename Policy>
Verdict read_odd(const SortedTree<Policy>& tree, Ranks ranks, Terms& terms, Value* results) {
  auto accumulator = Accumulator::make(tree.policy().spec, true);
  const auto take_if_odd = [&](const Placed& entry) {
    typename Policy::Summary own;
    tree.policy().add(own, entry);
    if (own.odd > 0) accumulator->count(entry.match, 1);
  };
  tree.for_each_entry(ranks, take_if_odd, [](const auto& summary) { return summary.odd > 0; });
  terms.count_work(static_cast<std::size_t>(accumulator->size()));
  return accumulator->read(terms, {}, results);
}

struct Counting : ByPosition, WithoutSummary {
  static Verdict read(const SortedTree<Counting>& /*tree*/, Ranks ranks, Terms& /*terms*/, Value* results) {
    *results = Value::integer(static_cast<std::int64_t>(ranks.size()));
    return Verdict::defined;
  }
};

struct Summing : ByPosition {
  struct Summary {
    TreeSum sum;
    std::size_t odd = 0;
  };

  static void add(Summary& summary, const Placed& entry) {
    if (!summary.sum.add(entry.element)) ++summary.odd;
  }
  static void add(Summary& summary, const Summary& more) {
    summary.sum.add(more.sum);
    summary.odd += more.odd;
  }

  Verdict read(const SortedTree<Summing>& tree, Ranks ranks, Terms& terms, Value* results) const {
    if (ranks.size() == 0 && spec.kind == AggregateKind::average) return Verdict::undefined;
    const auto [sum, odd] = tree.summary_of(ranks);
    if (odd > 0) return read_odd(tree, ranks, terms, results);
    *results = sum.value(terms.table());
    return Verdict::defined;
  }
};

struct Choosing : ByPosition {
  struct Summary {
    Preference::Candidate best;
    std::size_t odd = 0;
  };

  void add(Summary& summary, const Placed& entry) const {
    add(summary, spec.accepts(entry.element) ? Summary{{entry.element, entry.match}} : Summary{{}, 1});
  }
  void add(Summary& summary, const Summary& more) const {
    summary.odd += more.odd;
    if (more.best.match == nullptr) return;
    if (summary.best.match == nullptr || preference.beats(more.best, summary.best)) summary.best = more.best;
  }

  Verdict read(const SortedTree<Choosing>& tree, Ranks ranks, Terms& terms, Value* results) const {
    const auto [best, odd] = tree.summary_of(ranks);
    if (odd > 0) return read_odd(tree, ranks, terms, results);
    if (best.match == nullptr) return Verdict::undefined;
    preference.give_results(best.match, results);
    return Verdict::defined;
  }

  Preference preference{spec};
};

template <typename Policy>
class WindowBy final : public Window {
 public:
  WindowBy(AggregateSpec spec, Scale scale) : Window(spec), scale_(scale), tree_(policy_for(spec)) {}

 private:
  static Policy policy_for(AggregateSpec spec) { return {{spec}}; }

  void update(Value* match, int times) override {
    const AggregateSpec& spec = tree_.policy().spec;
    const Placed entry{match[spec.members + 1 + spec.payload], match[spec.members], match};
    if (!is_on_scale(scale_, entry.position)) return;
    if (scale_ == Scale::numeric) census_.count(entry.position, times);
    if (times > 0) return tree_.insert(entry);
    tree_.erase(entry);
  }

  bool narrow(std::span<const Value> limits, Terms& terms, Arithmetic& arithmetic) override {
    if (std::cmp_not_equal(tree_.size(), size())) return false;
    const auto range = Range::make(scale_, limits, census_, terms, arithmetic);
    if (!range) return false;
    ranks_.first = tree_.count_early([&](const Placed& entry) { return range->is_below(entry.position); });
    ranks_.end =
        range->has_upper_limit()
            ? tree_.count_early([&](const Placed& entry) { return !range->is_above(entry.position); })
            : tree_.size();
    ranks_.end = std::max(ranks_.first, ranks_.end);
    return true;
  }

  Verdict read(Terms& terms, Parameters /*parameters*/, Value* results) const override {
    return tree_.policy().read(tree_, ranks_, terms, results);
  }

  [[nodiscard]] std::int64_t size_read() const override { return static_cast<std::int64_t>(ranks_.size()); }

  Scale scale_;
  Census census_;
  SortedTree<Policy> tree_;
  Ranks ranks_;
};

}  // namespace

std::unique_ptr<Window> Window::make(AggregateSpec spec) {
  const Scale scale = spec.window_scale.value_or(Scale::numeric);
  switch (spec.kind) {
    case AggregateKind::count: return std::make_unique<WindowBy<Counting>>(spec, scale);
    case AggregateKind::sum:
    case AggregateKind::average: return std::make_unique<WindowBy<Summing>>(spec, scale);
    default: return std::make_unique<WindowBy<Choosing>>(spec, scale);
  }
}

}  // namespace chr
