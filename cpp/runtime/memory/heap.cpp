#include "runtime/memory/heap.hpp"

#include <algorithm>
#include <utility>

namespace chr {

void Heap::grow(Pool& pool, std::size_t words) {
  // Most stores stay small, and a process may have thousands.
  constexpr std::size_t fewest_cells = 8;
  constexpr std::size_t doublings = 8;
  const std::size_t cells = fewest_cells << std::min(pool.blocks.size(), doublings);
  Block& block = pool.blocks.emplace_back(cells * words * word);
  for (std::size_t i = cells; i-- > 0;) {
    pool.free = new (&block[i * words * word]) FreeCell{{}, pool.free};
  }
}

/// Returns the number of survivors, and puts the other cells in front of the list.
std::size_t Heap::sweep_block(FreeCell*& first_free, Block& block, std::size_t words) {
  FreeCell* free = first_free;
  std::size_t survivors = 0;
  for (std::size_t i = block.size() / (words * word); i-- > 0;) {
    auto* cell = reinterpret_cast<Cell*>(&block[i * words * word]);
    if (std::exchange(cell->marked, false)) {
      ++survivors;
    } else {
      free = new (cell) FreeCell{{}, free};
      set_poison(free, words, true);
    }
  }
  first_free = free;
  return survivors;
}

void Heap::sweep() {
  // A run that makes only garbage would otherwise give back all of its blocks, and ask for them again.
  constexpr std::size_t most_spare_bytes = std::size_t{3} << 19;
  std::size_t spare_bytes = 0;
  words_ = free_bytes_ = 0;
  for (std::size_t words = 1; words <= largest_pooled; ++words) {
    Pool& pool = pools_[words];
    pool.free = nullptr;
    std::erase_if(pool.blocks, [&](Block& block) {
      // Cells are handed out from the front.
      const bool was_used = reinterpret_cast<Cell*>(block.data())->kind != CellKind::free;
      FreeCell* free = pool.free;
      const std::size_t survivors = sweep_block(free, block, words);
      words_ += survivors * words;
      if (survivors > 0) {
        free_bytes_ += block.size() - survivors * words * word;
      } else if (!was_used || (spare_bytes += block.size()) > most_spare_bytes) {
        return true;
      }
      pool.free = free;
      return false;
    });
  }
  std::erase_if(large_, [&](Block& block) {
    const bool survives = std::exchange(reinterpret_cast<Cell*>(block.data())->marked, false);
    if (survives) words_ += block.size() / word;
    return !survives;
  });
}

}  // namespace chr
