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
// compares words and nothing else (buckets.hpp).
//
// A key of one word often leads to its list with no hashing at all:
//
//     the key is                           its list is
//     a small natural number               in an array (dense_keys.hpp)
//     an attributed term (domain.hpp)      in the cell of that term
//     a constraint, in an *owned* index    in a field of that constraint
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/memory/cells.hpp"
#include "runtime/memory/constraint.hpp"
#include "runtime/store/buckets.hpp"
#include "runtime/store/domain.hpp"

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
  [[nodiscard]] Link* direct_list(Value key) const {
    if (key.is_integer()) return dense_.find(key);
    if (key.tag() != holder_) return nullptr;
    if (key.is(Tag::attributed)) return &key.as<Attributed>().lists()[place_in_holder_];
    return reinterpret_cast<Link*>(key.as<Constraint>().fields() + place_in_holder_);
  }

  /// The newest constraint with this key, which has a word for each part.
  [[nodiscard]] Constraint* find(const Value* key) const {
    if (const Link* list = direct_list(*key)) return list->get();
    const auto word_at = [&](std::size_t part) { return key[part]; };
    return bucket_for(hash_of(word_at), word_at).newest.get();
  }

  /// Whether a constraint has this key, of one part.
  [[nodiscard]] bool has(Value key) const {
    if (const Link* list = direct_list(key)) return list->get() != nullptr;
    const auto word_at = [&](std::size_t /*part*/) { return key; };
    return bucket_for(hash_of(word_at), word_at).newest.get() != nullptr;
  }

  /// Adds a constraint that is newer than all others.
  void push(Constraint& constraint);
  /// Adds a constraint of any age, in its place. It must be in the table's own list already.
  void insert(Constraint& constraint);
  void erase(Constraint& constraint);
  /// Given the newest constraint of the table. The index may be in the middle of a change.
  void clear(Constraint* newest) noexcept;

  [[nodiscard]] KeyHash hash_of_key(const Constraint& constraint) const;
  [[nodiscard]] bool have_same_key(const Constraint& left, const Constraint& right) const;

  [[nodiscard]] bool is_surely_empty() const { return lists_ == 0; }
  /// Whether some key is not canonical. It may have a variable, and so unify with other keys.
  [[nodiscard]] bool has_open_keys() const { return open_lists_ != 0; }
  [[nodiscard]] Chain chain() const { return chain_; }
  [[nodiscard]] const std::vector<KeyPart>& parts() const { return parts_; }
  [[nodiscard]] std::size_t bytes() const { return buckets_.bytes() + dense_.bytes(); }

 private:
  friend class Translator;

  [[nodiscard]] Value word(const Constraint& constraint, std::size_t part) const {
    if (is_simple_) return constraint.fields()[first_position_];
    const Value argument = constraint.fields()[parts_[part].position];
    return parts_[part].shape_only ? shape_of(argument) : argument;
  }
  [[nodiscard]] auto words_of(const Constraint& constraint) const {
    return [this, &constraint](std::size_t part) { return word(constraint, part); };
  }

  // In these, `word_at(part)` gives the words of a key.

  template <typename Key>
  [[nodiscard]] KeyHash hash_of(Key word_at) const {
    std::uint64_t hash = hash_step(hash_seed, word_at(0).bits());
    for (std::size_t part = 1; part < size_; ++part) hash = hash_step(hash, word_at(part).bits());
    return static_cast<KeyHash>(hash);
  }
  template <typename Key>
  [[nodiscard]] bool has_key(const Constraint& constraint, Key word_at) const {
    for (std::size_t part = 0; part < size_; ++part) {
      if (word(constraint, part) != word_at(part)) return false;
    }
    return true;
  }
  template <typename Key>
  [[nodiscard]] Bucket& bucket_for(KeyHash hash, Key word_at) const {
    return buckets_.find(hash, [&](Link newest) { return has_key(*newest, word_at); });
  }

  /// For a constraint that is about to be added. Makes an empty list if there is none.
  Link& list_for(Constraint& constraint);
  Link& hashed_list_for(Constraint& constraint);
  [[nodiscard]] bool has_open_key(const Constraint& constraint) const;
  [[nodiscard]] bool shares_list(const Constraint& constraint, const Constraint& other) const;
  [[nodiscard]] Link successor_of(Constraint& constraint, Constraint& newest) const;

  std::vector<KeyPart> parts_;
  std::size_t size_ = parts_.size();
  /// Keys with this tag hold their own list, in this field of a constraint or as this list of a cell.
  std::optional<Tag> holder_;
  std::size_t place_in_holder_ = 0;
  DenseKeys<Link> dense_;
  /// How many are not empty.
  std::size_t lists_ = 0;
  std::size_t open_lists_ = 0;
  std::uint32_t first_position_ = parts_.front().position;
  /// The key is one whole argument.
  bool is_simple_ = size_ == 1 && !parts_.front().shape_only;
  bool may_be_dense_;
  Chain chain_;
  Chain all_;
  Buckets buckets_;
};

}  // namespace chr
