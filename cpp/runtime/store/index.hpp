// An *index* has the constraints of one table in a list for each key. A *key* is what a rule knows of a
// partner before it looks for one: some of its arguments, or just their functors. In
//
//     client(C), account(C, B) ==> ...
//
// an active client knows C, so account/2 gets an index on its first argument. Each list is newest first:
//
//     ann --> account(ann, 30) --> account(ann, 10)
//     bob --> account(bob, 20)
//
// Arguments that count whole in a key are always stored interned (term_table.hpp), so the index hashes and
// compares words and nothing else.
//
// A key of one word often leads to its list with no hashing at all:
//
//     the key is                           its list is
//     a small natural number               in an array (dense_keys.hpp)
//     an attributed term (domain.hpp)      in the cell of that term
//     a constraint, in an *owned* index    in a field of that constraint
#pragma once

#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/memory/cells.hpp"
#include "runtime/memory/constraint.hpp"
#include "runtime/store/domain.hpp"
#include "runtime/support/prefault.hpp"

namespace chr {

struct KeyPart {
  std::uint32_t position = 0;
  /// Only shape_of the argument counts, and the argument need not be interned.
  bool shape_only = false;
  /// For an owned index.
  std::optional<std::uint32_t> owner_field;
  /// If the word is an internal form.
  Domain* domain = nullptr;
  const Table* table = nullptr;
};

class Index {
 public:
  /// `all` chains the whole table.
  Index(std::vector<KeyPart> parts, Chain chain, Chain all, bool hashes_integers);
  Index(const Index&) = delete;
  Index& operator=(const Index&) = delete;
  ~Index() = default;

  /// Where the list of a key with this first word is, or null if that takes hashing to tell.
  [[nodiscard]] Constraint** direct_list(Value key) const {
    if (key.is_integer()) return dense_.find(key);
    if (key.tag() != holder_) return nullptr;
    return reinterpret_cast<Constraint**>(&key.as<Value>() + word_in_holder_);
  }

  /// The newest constraint with this key, which has a word for each part.
  [[nodiscard]] Constraint* find(const Value* key) const {
    if (Constraint** list = direct_list(*key)) return *list;
    const auto found = buckets_.find(Probe{key});
    return found == buckets_.end() ? nullptr : found->newest;
  }

  /// Adds a constraint that is newer than all others.
  void push(Constraint& constraint);
  /// Adds a constraint of any age, in its place. It must be in the table's own list already.
  void insert(Constraint& constraint);
  void erase(Constraint& constraint);
  /// Given the newest constraint of the table. The index may be in the middle of a change.
  void clear(Constraint* newest) noexcept;

  [[nodiscard]] bool is_surely_empty() const { return lists_ == 0; }
  /// Whether some key is not canonical. It may have a variable, and so unify with other keys.
  [[nodiscard]] bool has_open_keys() const { return open_lists_ != 0; }
  [[nodiscard]] Chain chain() const { return chain_; }
  [[nodiscard]] const std::vector<KeyPart>& parts() const { return parts_; }
  [[nodiscard]] std::size_t bytes() const {
    return buckets_.bucket_count() * (sizeof(Bucket) + 1) + dense_.bytes();
  }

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

  [[nodiscard]] Value first_word(Constraint& constraint) const {
    return is_simple_ ? only_word(Bucket{&constraint}) : word(Bucket{&constraint}, 0);
  }
  /// For a constraint that is about to be added. Makes an empty list if there is none.
  Constraint*& list_for(Constraint& constraint);
  Constraint*& hashed_list_for(Constraint& constraint);
  [[nodiscard]] bool has_open_key(Constraint& constraint) const;
  [[nodiscard]] bool shares_bucket(Constraint& constraint, Constraint& other) const;
  [[nodiscard]] Constraint* successor_of(Constraint& constraint, Constraint& newest) const;

  std::vector<KeyPart> parts_;
  /// Keys with this tag hold their own list, so many words from their start.
  std::optional<Tag> holder_;
  std::size_t word_in_holder_ = 0;
  DenseKeys<Constraint> dense_;
  /// How many are not empty.
  std::size_t lists_ = 0;
  std::size_t open_lists_ = 0;
  std::uint32_t first_position_ = parts_.front().position;
  /// The key is one whole argument.
  bool is_simple_ = parts_.size() == 1 && !parts_.front().shape_only;
  bool may_be_dense_;
  Chain chain_;
  Chain all_;
  boost::unordered_flat_set<Bucket, Hash, Equal, Prefaulted<Bucket>> buckets_;
};

}  // namespace chr
