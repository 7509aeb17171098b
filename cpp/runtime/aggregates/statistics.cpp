#include "runtime/aggregates/statistics.hpp"

#include <boost/container/small_vector.hpp>
#include <boost/unordered/unordered_flat_map.hpp>

#include "runtime/aggregates/screened.hpp"
#include "runtime/numbers/fraction.hpp"
#include "runtime/support/sorted_tree.hpp"

namespace chr {

namespace {

struct ByKeyOrder : WithoutSummary {
  using Entry = Value;
  [[nodiscard]] bool precedes(Value left, Value right) const { return order.precedes(left, right); }
  KeyOrder order;
};

using Elements = SortedTree<ByKeyOrder>;

enum class End : std::uint8_t { least, greatest };

/// The list of the elements from one end on.
Value list_from(End end, const Elements& elements, std::size_t most, Terms& terms) {
  const std::size_t count = std::min(most, elements.size());
  const std::size_t first = end == End::least ? 0 : elements.size() - count;
  boost::container::small_vector<Value, 16> last_first;
  elements.for_each_entry({first, first + count}, [&](Value element) { last_first.push_back(element); });
  if (end == End::least) std::reverse(last_first.begin(), last_first.end());
  Value list = terms.vocabulary.nil;
  for (const Value element : last_first)
    list = terms.build(terms.vocabulary.list_cell, std::array{element, list});
  terms.count_work(count);
  return list;
}

/// From 0. `share` is a rational number from 0 to 1.
std::size_t rank_of_quantile(Value share, std::size_t count) {
  const auto [numerator, denominator] = fraction_of(share);
  const auto ceiling = static_cast<std::size_t>((numerator * count + denominator - 1) / denominator);
  return std::max<std::size_t>(ceiling, 1) - 1;
}

class OrderStatistic final : public Screened {
 public:
  explicit OrderStatistic(AggregateSpec spec) : Screened(spec), elements_({{}, spec.order}) {}

 private:
  void update_accepted(Value element, Value* /*match*/, int times) override {
    if (times > 0) return elements_.insert(element);
    elements_.erase(element);
  }

  Verdict read_accepted(Terms& terms, Parameters parameters, Value* results) const override {
    const AggregateKind kind = spec().kind;
    const std::size_t count = elements_.size();
    if (kind == AggregateKind::top || kind == AggregateKind::bottom) {
      const End end = kind == AggregateKind::top ? End::greatest : End::least;
      *results = list_from(end, elements_, most_wanted(parameters), terms);
      return Verdict::defined;
    }
    if (count == 0) return Verdict::undefined;
    if (kind == AggregateKind::quantile) {
      *results = elements_.at(rank_of_quantile(terms.key(parameters.front()), count));
      return Verdict::defined;
    }
    *results = elements_.at(count / 2);
    if (count % 2 == 1) return Verdict::defined;
    const Value sum = terms.build(terms.vocabulary.plus, std::array{elements_.at(count / 2 - 1), *results});
    *results = terms.build(terms.vocabulary.divide, std::array{sum, Value::integer(2)});
    return Verdict::unevaluated;
  }

  Elements elements_;
};

class Distinct final : public Screened {
 public:
  explicit Distinct(AggregateSpec spec) : Screened(spec), elements_({{}, spec.order}) {}

 private:
  void update_accepted(Value element, Value* /*match*/, int times) override {
    const std::int64_t copies = copies_[element.bits()] += times;
    if (copies == 0) copies_.erase(element.bits());
    if (spec().kind != AggregateKind::set) return;
    if (copies == 0) elements_.erase(element);
    if (copies == times) elements_.insert(element);
  }

  Verdict read_accepted(Terms& terms, Parameters parameters, Value* results) const override {
    *results = spec().kind == AggregateKind::set
                   ? list_from(End::least, elements_, most_wanted(parameters), terms)
                   : Value::integer(std::ssize(copies_));
    return Verdict::defined;
  }

  /// By the element's word, which is enough as it is interned.
  boost::unordered_flat_map<std::uint64_t, std::int64_t> copies_;
  Elements elements_;
};

}  // namespace

std::unique_ptr<Accumulator> make_order_statistic(AggregateSpec spec) {
  return std::make_unique<OrderStatistic>(spec);
}

std::unique_ptr<Accumulator> make_distinct(AggregateSpec spec) { return std::make_unique<Distinct>(spec); }

}  // namespace chr
