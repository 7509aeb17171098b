#include "runtime/aggregates/accumulator.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "runtime/aggregates/ranking.hpp"
#include "runtime/memory/constraint.hpp"
#include "runtime/numbers/exact.hpp"
#include "runtime/terms/terms.hpp"

namespace chr {

bool is_older(const Value* left, const Value* right, std::uint32_t members) {
  const auto [first, second] = std::mismatch(left, left + members, right);
  return first != left + members && first->as<Constraint>().id < second->as<Constraint>().id;
}

namespace {

struct ByAge {
  std::uint32_t members;
  bool operator()(const Value* left, const Value* right) const { return is_older(left, right, members); }
};

void update_set(std::set<const Value*, ByAge>& matches, const Value* match, int times) {
  if (times > 0) {
    matches.insert(match);
  } else {
    matches.erase(match);
  }
}

class Count final : public Accumulator {
 public:
  using Accumulator::Accumulator;

 private:
  void update(Value* /*match*/, int /*times*/) override {}
  Verdict read(Terms& /*terms*/, Value* results) const override {
    *results = Value::integer(size());
    return Verdict::defined;
  }
};

class Collect final : public Accumulator {
 public:
  explicit Collect(AggregateSpec spec) : Accumulator(spec), matches_(ByAge{spec.members}) {}

 private:
  void update(Value* match, int times) override { update_set(matches_, match, times); }
  Verdict read(Terms& terms, Value* results) const override {
    Value list = terms.vocabulary.nil;
    for (auto match = matches_.rbegin(); match != matches_.rend(); ++match) {
      list = terms.build(terms.vocabulary.list_cell, std::array{(*match)[matches_.key_comp().members], list});
    }
    *results = list;
    terms.count_work(matches_.size());
    return Verdict::defined;
  }

  std::set<const Value*, ByAge> matches_;
};

/// Sets aside the elements that are not numbers.
class Numeric : public Accumulator {
 protected:
  explicit Numeric(AggregateSpec spec) : Accumulator(spec), spec_(spec), faulty_(ByAge{spec.members}) {}

  [[nodiscard]] const AggregateSpec& spec() const { return spec_; }

 private:
  virtual void update_number(Value number, Value* match, int times) = 0;
  /// Returns whether it is defined.
  virtual bool read_numbers(TermTable& table, Value* results) const = 0;

  void update(Value* match, int times) final {
    const Value element = match[spec_.members];
    if (is_interned_number(element)) {
      update_number(element, match, times);
    } else if (element) {
      update_set(faulty_, match, times);
    } else {
      unbound_ += times;
    }
  }

  Verdict read(Terms& terms, Value* results) const final {
    if (faulty_.empty()) {
      return unbound_ == 0 && read_numbers(terms.table(), results) ? Verdict::defined : Verdict::undefined;
    }
    *results = (*faulty_.begin())[spec_.members];
    return Verdict::faulty;
  }

  AggregateSpec spec_;
  std::int64_t unbound_ = 0;
  std::set<const Value*, ByAge> faulty_;
};

/// For ExactSum and ExactProduct.
template <typename Exact>
class Total final : public Numeric {
 public:
  explicit Total(AggregateSpec spec) : Numeric(spec) {}

 private:
  void update_number(Value number, Value* /*match*/, int times) override { total_.add(number, times); }
  bool read_numbers(TermTable& table, Value* results) const override {
    if constexpr (std::is_same_v<Exact, ExactSum>) {
      *results = total_.value_with(short_total(), table);
    } else {
      *results = total_.value(table);
    }
    return size() > 0 || spec().kind != AggregateKind::average;
  }

  Exact total_;
};

class Spread final : public Numeric {
 public:
  explicit Spread(AggregateSpec spec) : Numeric(spec) {}

 private:
  void update_number(Value number, Value* /*match*/, int times) override { variance_.add(number, times); }
  bool read_numbers(TermTable& table, Value* results) const override {
    if (size() == 0) return false;
    *results =
        table.real(spec().kind == AggregateKind::variance ? variance_.variance() : variance_.deviation());
    return true;
  }

  ExactVariance variance_;
};

class Extreme final : public Numeric {
 public:
  Extreme(AggregateSpec spec, bool growing_only)
      : Numeric(spec), growing_only_(growing_only), ranking_(spec) {}

 private:
  void update_number(Value /*number*/, Value* match, int times) override {
    if (growing_only_) return ranking_.keep_if_best(match);
    return times > 0 ? ranking_.add(match) : ranking_.remove(match);
  }
  bool read_numbers(TermTable& /*table*/, Value* results) const override {
    if (ranking_.best() == nullptr) return false;
    const Value* element = ranking_.best() + spec().members;
    if (spec().kind == AggregateKind::min || spec().kind == AggregateKind::max) {
      *results = *element;
    } else {
      copy_few(element + 1, spec().payload, results);
    }
    return true;
  }

  bool growing_only_;
  Ranking ranking_;
};

}  // namespace

Accumulator::Accumulator(AggregateSpec spec)
    : shortcut_(spec.kind == AggregateKind::count ? Shortcut::count
                : spec.kind == AggregateKind::sum ? Shortcut::sum
                                                  : Shortcut::none),
      members_(spec.members) {}

std::unique_ptr<Accumulator> Accumulator::make(AggregateSpec spec, bool growing_only) {
  switch (spec.kind) {
    case AggregateKind::count: return std::make_unique<Count>(spec);
    case AggregateKind::sum:
    case AggregateKind::average: return std::make_unique<Total<ExactSum>>(spec);
    case AggregateKind::product: return std::make_unique<Total<ExactProduct>>(spec);
    case AggregateKind::variance:
    case AggregateKind::deviation: return std::make_unique<Spread>(spec);
    case AggregateKind::collect: return std::make_unique<Collect>(spec);
    default: return std::make_unique<Extreme>(spec, growing_only);
  }
}

}  // namespace chr
