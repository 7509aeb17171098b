// An index: the constraints of one table, in a list for each key.
//
// Stored key arguments are always interned, so the index hashes and compares words and nothing else.
//
// An *owned* index has one key argument, which is itself a constraint. It needs no hashing: the list is
// kept in a field of that constraint.
#pragma once

#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdint>
#include <optional>
#include <vector>

#include "cells.hpp"
#include "constraint.hpp"
#include "prefault.hpp"

namespace chr {

struct KeyPart {
  std::uint32_t position = 0;
  /// Only shape_of the argument counts, and the argument need not be interned.
  bool shape_only = false;
  /// For an owned index.
  std::optional<std::uint32_t> owner_field;
};

class Index {
 public:
  /// `all` chains the whole table.
  Index(std::vector<KeyPart> parts, Chain chain, Chain all);
  Index(const Index&) = delete;
  Index& operator=(const Index&) = delete;
  ~Index() = default;

  /// The newest constraint with this key, which has a word for each part.
  [[nodiscard]] Constraint* find(const Value* key) const {
    if (owner_field_) return list_in(*key);
    const auto found = buckets_.find(Probe{key});
    return found == buckets_.end() ? nullptr : found->newest;
  }

  /// Adds a constraint that is newer than all others.
  void push(Constraint& constraint);
  /// Adds a constraint of any age, in its place. It must be in the table's own list already.
  void insert(Constraint& constraint);
  void erase(Constraint& constraint);

  [[nodiscard]] bool is_surely_empty() const { return buckets_.empty() && !owner_field_; }
  [[nodiscard]] Chain chain() const { return chain_; }
  [[nodiscard]] const std::vector<KeyPart>& parts() const { return parts_; }
  [[nodiscard]] std::size_t bytes() const { return buckets_.bucket_count() * (sizeof(Bucket) + 1); }

 private:
  /// All members have the same key, so the entry stays valid when another becomes the newest.
  struct Bucket {
    mutable Constraint* newest;
  };
  struct Probe {
    const Value* words;
  };

  [[nodiscard]] static Value word(Probe probe, std::size_t part) { return probe.words[part]; }
  [[nodiscard]] Value word(Bucket bucket, std::size_t part) const {
    const Value argument = bucket.newest->fields()[parts_[part].position];
    return parts_[part].shape_only ? shape_of(argument) : argument;
  }

  [[nodiscard]] static Value only_word(Probe probe) { return *probe.words; }
  [[nodiscard]] Value only_word(Bucket bucket) const { return bucket.newest->fields()[first_position_]; }

  struct Hash {
    using is_transparent = void;
    using is_avalanching = void;
    const Index* index;

    template <typename Key>
    std::size_t operator()(Key key) const {
      if (index->is_simple_) return hash_step(hash_seed, index->only_word(key).bits());
      std::uint64_t hash = hash_seed;
      for (std::size_t part = 0; part < index->parts_.size(); ++part) {
        hash = hash_step(hash, index->word(key, part).bits());
      }
      return hash;
    }
  };
  struct Equal {
    using is_transparent = void;
    const Index* index;

    template <typename Left, typename Right>
    bool operator()(Left left, Right right) const {
      if (index->is_simple_) return index->only_word(left) == index->only_word(right);
      for (std::size_t part = 0; part < index->parts_.size(); ++part) {
        if (index->word(left, part) != index->word(right, part)) return false;
      }
      return true;
    }
  };

  [[nodiscard]] Constraint*& list_in(Value owner) const {
    return *reinterpret_cast<Constraint**>(owner.as<Constraint>().fields() + *owner_field_);
  }
  /// Makes an empty list if there is none.
  Constraint*& list_for(Constraint& constraint);
  [[nodiscard]] bool shares_bucket(Constraint& constraint, Constraint& other) const;
  [[nodiscard]] Constraint* successor_of(Constraint& constraint, Constraint& newest) const;

  std::vector<KeyPart> parts_;
  std::optional<std::uint32_t> owner_field_;
  std::uint32_t first_position_ = parts_.front().position;
  /// The key is one whole argument.
  bool is_simple_ = parts_.size() == 1 && !parts_.front().shape_only;
  Chain chain_;
  Chain all_;
  boost::unordered_flat_set<Bucket, Hash, Equal, Prefaulted<Bucket>> buckets_;
};

}  // namespace chr
