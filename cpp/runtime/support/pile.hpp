// A growing array, as std::vector is. But its three pointers have names, so that machine code can push on it
// and tell its size.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

namespace chr {

template <typename Element>
class Pile {
  static_assert(std::is_trivially_copyable_v<Element>);

 public:
  Pile() = default;
  Pile(Pile&& other) noexcept { swap(other); }
  Pile& operator=(Pile&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Pile() { release(); }

  [[nodiscard]] Element* begin() const { return first_; }
  [[nodiscard]] Element* end() const { return end_; }
  [[nodiscard]] bool empty() const { return first_ == end_; }
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(end_ - first_); }
  [[nodiscard]] std::size_t capacity() const { return static_cast<std::size_t>(limit_ - first_); }
  Element& operator[](std::size_t place) const { return first_[place]; }
  [[nodiscard]] Element& back() const { return end_[-1]; }

  void push_back(Element element) {
    if (end_ == limit_) [[unlikely]] {
      reserve(std::max<std::size_t>(8, 2 * size()));
    }
    std::construct_at(end_++, element);
  }
  /// Returns the first of the new elements, which the caller must fill in.
  Element* extend(std::size_t count) {
    if (count > static_cast<std::size_t>(limit_ - end_)) [[unlikely]] {
      reserve(2 * (size() + count));
    }
    return std::exchange(end_, end_ + count);
  }
  void pop_back() { --end_; }
  void shrink_to(std::size_t size) { end_ = first_ + size; }
  void clear() { end_ = first_; }

  [[gnu::noinline]] void reserve(std::size_t room) {
    if (room <= capacity()) return;
    Element* first = std::allocator<Element>().allocate(room);
    end_ = std::uninitialized_copy(first_, end_, first);
    release();
    first_ = first;
    limit_ = first + room;
  }

 private:
  friend class Translator;

  void swap(Pile& other) noexcept {
    std::swap(first_, other.first_);
    std::swap(end_, other.end_);
    std::swap(limit_, other.limit_);
  }
  void release() {
    if (first_ != nullptr) std::allocator<Element>().deallocate(first_, capacity());
  }

  Element* first_ = nullptr;
  Element* end_ = nullptr;
  Element* limit_ = nullptr;
};

}  // namespace chr
