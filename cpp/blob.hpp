// A kind of blob that owns a C++ object. Atom garbage collection destroys it, in any thread.
#pragma once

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
  }

  Object& get(term_t term) {
    void* data = nullptr;
    PL_blob_t* type = nullptr;
    if (!PL_get_blob(term, &data, nullptr, &type) || type != &type_) raise(PL_type_error(type_.name, term));
    return **static_cast<Object**>(data);
  }

 private:
  static int release(atom_t blob) {
    delete *static_cast<Object**>(PL_blob_data(blob, nullptr, nullptr));
    return TRUE;
  }

  PL_blob_t type_{};
};

}  // namespace chr
