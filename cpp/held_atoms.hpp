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
  bool add(atom_t atom) {
    atom_t& recent = recent_[hash_step(0, atom) % recent_.size()];
    return recent != atom && add_to_all(atom, recent);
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
  [[gnu::noinline]] bool add_to_all(atom_t atom, atom_t& recent) {
    const bool is_new = all_.insert(atom).second;
    if (is_new) PL_register_atom(atom);
    recent = atom;
    return is_new;
  }

  boost::unordered_flat_set<atom_t> all_;
  /// Some of them, each in the one place that its hash names.
  std::array<atom_t, 256> recent_{};
};

}  // namespace chr
