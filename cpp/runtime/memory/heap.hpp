// Memory for cells: pools by size, reclaimed by mark and sweep. Cells never move.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <new>
#include <vector>

#include "runtime/memory/cells.hpp"
#include "runtime/support/prefault.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

namespace chr {

class Heap {
 public:
#ifdef __SANITIZE_ADDRESS__
  static constexpr bool poisons_free_cells = true;
#else
  static constexpr bool poisons_free_cells = false;
#endif

  /// A new cell with `extra` bytes behind it, which the caller must fill.
  template <typename CellType>
  CellType& make(CellKind kind, Moment birth, std::size_t extra = 0) {
    auto* cell = new (allocate((sizeof(CellType) + extra + word - 1) / word)) CellType;
    cell->kind = kind;
    cell->birth = birth;
    return *cell;
  }

  /// An atom that the runtime holds on to costs the host memory, and so brings collection nearer.
  void count_atom() { words_ += 16; }

  /// Frees the cells that are not marked, and clears the marks.
  void sweep();

  /// Free ones too.
  template <typename Visitor>
  void for_each_cell(Visitor visit) {
    for (std::size_t words = 1; words <= largest_pooled; ++words) {
      for (Block& block : pools_[words].blocks) {
        for (std::size_t at = 0; at < block.size(); at += words * word)
          visit(reinterpret_cast<Cell&>(block[at]));
      }
    }
    for (Block& block : large_) visit(reinterpret_cast<Cell&>(block.front()));
  }

  /// The size of all cells, garbage included.
  [[nodiscard]] std::size_t bytes() const { return words_ * word; }
  /// The room that the last sweep left between the survivors.
  [[nodiscard]] std::size_t free_bytes() const { return free_bytes_; }

 private:
  friend class Translator;

  static constexpr std::size_t word = sizeof(Value);
  static constexpr std::size_t largest_pooled = 24;

  struct FreeCell : Cell {
    FreeCell* next = nullptr;
  };
  struct Pool {
    FreeCell* free = nullptr;
    std::vector<Block> blocks;
  };

  /// Lets AddressSanitizer see into the pools.
  static void set_poison([[maybe_unused]] FreeCell* cell, [[maybe_unused]] std::size_t words,
                         [[maybe_unused]] bool is_free) {
#ifdef __SANITIZE_ADDRESS__
    (is_free ? __asan_poison_memory_region : __asan_unpoison_memory_region)(cell + 1,
                                                                            words * word - sizeof *cell);
#endif
  }

  void* allocate(std::size_t words) {
    words_ += words;
    if (words > largest_pooled) return large_.emplace_back(words * word).data();
    Pool& pool = pools_[words];
    if (pool.free == nullptr) grow(pool, words);
    FreeCell* cell = pool.free;
    pool.free = cell->next;
    set_poison(cell, words, false);
    return cell;
  }
  static void grow(Pool& pool, std::size_t words);
  static std::size_t sweep_block(FreeCell*& first_free, Block& block, std::size_t words);

  std::array<Pool, largest_pooled + 1> pools_;
  std::vector<Block> large_;
  std::size_t words_ = 0;
  std::size_t free_bytes_ = 0;
};

}  // namespace chr
