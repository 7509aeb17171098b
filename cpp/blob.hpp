// A kind of blob that owns a C++ object. Atom garbage collection destroys it, in any thread.
#pragma once

#include <atomic>
#include <memory>
#include <tuple>

#include "prolog.hpp"

namespace chr {

/// Must have static storage: Prolog keeps its address.
template <typename Object>
class OwningBlob {
 public:
  explicit OwningBlob(const char* name) {
    type_.magic = PL_BLOB_MAGIC;
    type_.name = name;
    type_.release = release;
  }

  void put(term_t term, std::unique_ptr<Object> object) {
    Object* address = object.release();
    std::ignore = PL_put_blob(term, &address, sizeof(Object*), &type_);
    publish();
  }

  /// Orders what this thread has done to an object before its destruction in another. Prolog's own atomics
  /// do that too, but ThreadSanitizer cannot see them.
  static void publish() { epoch().fetch_add(1, std::memory_order_release); }

  Object& get(term_t term) {
    void* data = nullptr;
    PL_blob_t* type = nullptr;
    if (!PL_get_blob(term, &data, nullptr, &type) || type != &type_) raise(PL_type_error(type_.name, term));
    return **static_cast<Object**>(data);
  }

 private:
  static std::atomic<unsigned>& epoch() {
    static std::atomic<unsigned> count;
    return count;
  }

  static int release(atom_t blob) {
    std::ignore = epoch().load(std::memory_order_acquire);
    delete *static_cast<Object**>(PL_blob_data(blob, nullptr, nullptr));
    return TRUE;
  }

  PL_blob_t type_{};
};

}  // namespace chr
