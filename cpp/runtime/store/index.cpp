#include "runtime/store/index.hpp"

#include <utility>

namespace chr {

Index::Index(std::vector<KeyPart> parts, Chain chain, Chain all, bool hashes_integers)
    : parts_(std::move(parts)),
      may_be_dense_(parts_.size() == 1 && !hashes_integers),
      chain_(chain),
      all_(all),
      buckets_(0, Hash{this}, Equal{this}) {
  const KeyPart& first = parts_.at(0);
  if (first.owner_field) {
    holder_ = Tag::constraint;
    word_in_holder_ = sizeof(Constraint) / sizeof(Value) + *first.owner_field;
  } else if (is_simple_ && first.domain != nullptr) {
    holder_ = Tag::attributed;
    word_in_holder_ = sizeof(Attributed) / sizeof(Value) + first.domain->add_index();
  }
}

inline bool Index::has_open_key(Constraint& constraint) const {
  if (is_simple_) return !only_word(Bucket{&constraint}).is_canonical();
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    if (!word(Bucket{&constraint}, part).is_canonical()) return true;
  }
  return false;
}

Constraint*& Index::hashed_list_for(Constraint& constraint) {
  if (may_be_dense_ && dense_.stretch_to(first_word(constraint), lists_)) {
    boost::unordered::erase_if(buckets_, [&](Bucket bucket) {
      Constraint** list = dense_.find(first_word(*bucket.newest));
      if (list != nullptr) *list = bucket.newest;
      return list != nullptr;
    });
    if (buckets_.empty()) buckets_.rehash(0);
    return *dense_.find(first_word(constraint));
  }
  const auto [bucket, is_new] = buckets_.insert(Bucket{&constraint});
  if (is_new) {
    bucket->newest = nullptr;
    open_lists_ += has_open_key(constraint) ? 1 : 0;
  }
  return bucket->newest;
}

inline Constraint*& Index::list_for(Constraint& constraint) {
  Constraint** direct = direct_list(first_word(constraint));
  Constraint*& newest = direct != nullptr ? *direct : hashed_list_for(constraint);
  if (newest == nullptr) ++lists_;
  return newest;
}

void Index::push(Constraint& constraint) {
  Constraint*& newest = list_for(constraint);
  chain_.insert(newest, constraint, newest);
}

void Index::insert(Constraint& constraint) {
  Constraint*& newest = list_for(constraint);
  chain_.insert(newest, constraint, newest == nullptr ? nullptr : successor_of(constraint, *newest));
}

void Index::erase(Constraint& constraint) {
  if (Constraint** list = direct_list(first_word(constraint))) {
    chain_.erase(*list, constraint);
    if (*list == nullptr) --lists_;
    return;
  }
  if (!chain_.is_at_an_end(constraint)) return chain_.erase_from_middle(constraint);
  const auto bucket = buckets_.find(Bucket{&constraint});
  chain_.erase(bucket->newest, constraint);
  if (bucket->newest != nullptr) return;
  buckets_.erase(bucket);
  if (open_lists_ != 0 && has_open_key(constraint)) --open_lists_;
  --lists_;
}

void Index::clear(Constraint* newest) noexcept {
  for (Constraint* member = newest; member != nullptr; member = all_.older(*member)) {
    if (Constraint** list = direct_list(first_word(*member))) *list = nullptr;
  }
  buckets_.clear();
  lists_ = open_lists_ = 0;
}

bool Index::shares_bucket(Constraint& constraint, Constraint& other) const {
  return other.indexed && other.id < constraint.id && Equal{this}(Bucket{&constraint}, Bucket{&other});
}

/// The newest member of the bucket that is older than `constraint`.
Constraint* Index::successor_of(Constraint& constraint, Constraint& newest) const {
  if (chain_.newer(newest)->id > constraint.id) return nullptr;

  // After backtracking, the link that the constraint left with is right or nearly so.
  Constraint* hint = chain_.older(constraint);
  if (hint != nullptr && shares_bucket(constraint, *hint)) {
    while (hint != &newest && chain_.newer(*hint)->id < constraint.id) hint = chain_.newer(*hint);
    return hint;
  }

  // A small bucket is quick to walk, and a large one has a member nearby in the table: try both.
  Constraint* in_bucket = &newest;
  Constraint* in_table = all_.older(constraint);
  while (in_bucket->id > constraint.id) {
    if (shares_bucket(constraint, *in_table)) return in_table;
    in_bucket = chain_.older(*in_bucket);
    in_table = all_.older(*in_table);
  }
  return in_bucket;
}

}  // namespace chr
