// The atoms and blobs that the engine's values name. Each is registered once, so that Prolog does not collect
// it.
#pragma once

#include <array>
#include <boost/unordered/unordered_flat_set.hpp>

#include "prolog.hpp"
#include "runtime/memory/marker.hpp"

namespace chr {

class HeldAtoms {
 public:
  HeldAtoms() = default;
  HeldAtoms(const HeldAtoms&) = delete;
  HeldAtoms& operator=(const HeldAtoms&) = delete;
  ~HeldAtoms() {
    for (const atom_t atom : all_) PL_unregister_atom(atom);
  }

  /// Returns whether the atom is new.
  bool add(Value name) {
    const bool is_new = all_.insert(atom_of(name)).second;
    if (is_new) PL_register_atom(atom_of(name));
    recent_[place_of(atom_of(name))] = name;
    return is_new;
  }

  /// The atom as a value, if it was added lately. Otherwise no value.
  [[nodiscard]] Value recent(atom_t atom) const {
    const Value name = recent_[place_of(atom)];
    return atom_of(name) == atom ? name : Value();
  }

  /// Lets go of those that the marker has not seen.
  void sweep(const Marker& marker) {
    recent_ = {};
    boost::unordered::erase_if(all_, [&](atom_t atom) {
      if (marker.has_seen(Value::tagged(Tag::atom, atom))) return false;
      PL_unregister_atom(atom);
      return true;
    });
  }

 private:
  static constexpr std::size_t recent_places = 128;
  static std::size_t place_of(atom_t atom) { return hash_step(0, atom) % recent_places; }

  boost::unordered_flat_set<atom_t> all_;
  /// Some of them, each in the one place that its hash names.
  std::array<Value, recent_places> recent_{};
};

}  // namespace chr
