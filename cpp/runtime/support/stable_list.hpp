// A sequence whose elements stay where they are as it grows. Unlike std::deque, it takes no memory while it
// is empty, and little while it is short: each of thousands of stores may have several.
#pragma once

#include <boost/container/deque.hpp>

namespace chr {

template <typename Element>
using StableList =
    boost::container::deque<Element, void,
                            boost::container::deque_options_t<boost::container::block_size<8>>>;

}  // namespace chr
