#include "runtime/store/index.hpp"

#include <utility>

namespace chr {

Index::Index(std::vector<KeyPart> parts, Chain chain, Chain all, bool hashes_integers)
    : parts_(std::move(parts)), may_be_dense_(size_ == 1 && !hashes_integers), chain_(chain), all_(all) {
  const KeyPart& first = parts_.at(0);
  if (first.owner_field) {
    holder_ = Tag::constraint;
    place_in_holder_ = *first.owner_field;
  } else if (is_simple_ && first.domain != nullptr) {
    holder_ = Tag::attributed;
    place_in_holder_ = first.domain->add_index();
  }
}

inline bool Index::has_open_key(const Constraint& constraint) const {
  for (std::size_t part = 0; part < size_; ++part) {
    if (!word(constraint, part).is_canonical()) return true;
  }
  return false;
}

Link& Index::hashed_list_for(Constraint& constraint) {
  if (may_be_dense_ && dense_.stretch_to(word(constraint, 0), lists_)) {
    buckets_.drop_if([&](Link newest) {
      Link* list = dense_.find(word(*newest, 0));
      if (list != nullptr) *list = newest;
      return list != nullptr;
    });
    return *dense_.find(word(constraint, 0));
  }
  buckets_.make_room();
  const KeyHash hash = hash_of(words_of(constraint));
  Bucket& bucket = bucket_for(hash, words_of(constraint));
  if (!bucket.newest) {
    buckets_.occupy(bucket, hash);
    open_lists_ += has_open_key(constraint) ? 1 : 0;
  }
  return bucket.newest;
}

inline Link& Index::list_for(Constraint& constraint) {
  Link* direct = direct_list(word(constraint, 0));
  Link& newest = direct != nullptr ? *direct : hashed_list_for(constraint);
  if (!newest) ++lists_;
  return newest;
}

KeyHash Index::hash_of_key(const Constraint& constraint) const { return hash_of(words_of(constraint)); }

bool Index::have_same_key(const Constraint& left, const Constraint& right) const {
  return has_key(left, words_of(right));
}

void Index::push(Constraint& constraint) { chain_.push(list_for(constraint), constraint); }

void Index::insert(Constraint& constraint) {
  Link& newest = list_for(constraint);
  chain_.insert(newest, constraint, newest ? successor_of(constraint, *newest) : Link());
}

void Index::erase(Constraint& constraint) {
  if (Link* list = direct_list(word(constraint, 0))) {
    chain_.erase(*list, constraint);
    if (!*list) --lists_;
    return;
  }
  if (!chain_.is_at_an_end(constraint)) return chain_.erase_from_middle(constraint);
  Bucket& bucket = bucket_for(hash_of(words_of(constraint)), words_of(constraint));
  chain_.erase(bucket.newest, constraint);
  if (bucket.newest) return;
  buckets_.vacate(bucket);
  if (open_lists_ != 0 && has_open_key(constraint)) --open_lists_;
  --lists_;
}

void Index::clear(Constraint* newest) noexcept {
  for (Constraint* member = newest; member != nullptr; member = all_.older(*member)) {
    if (Link* list = direct_list(word(*member, 0))) *list = Link();
  }
  buckets_.clear();
  lists_ = open_lists_ = 0;
}

bool Index::shares_list(const Constraint& constraint, const Constraint& other) const {
  return other.indexed && other.id < constraint.id && has_key(other, words_of(constraint));
}

/// The newest member of the list that is older than `constraint`.
Link Index::successor_of(Constraint& constraint, Constraint& newest) const {
  if (chain_.newer(newest).id > constraint.id) return {};

  // After backtracking, the link that the constraint left with is right or nearly so.
  Constraint* hint = chain_.older(constraint);
  if (hint != nullptr && shares_list(constraint, *hint)) {
    while (hint != &newest && chain_.newer(*hint).id < constraint.id) hint = &chain_.newer(*hint);
    return Link(*hint);
  }

  // A short list is quick to walk, and a long one has a member nearby in the table: try both.
  Link in_list(newest);
  Link in_table = all_.links(constraint).older;
  while (in_list->id > constraint.id) {
    if (shares_list(constraint, *in_table)) return in_table;
    in_list = chain_.links(*in_list).older;
    in_table = all_.links(*in_table).older;
  }
  return in_list;
}

}  // namespace chr
