#include "spare_sessions.hpp"

#include <boost/container/static_vector.hpp>
#include <mutex>

namespace chr {
namespace {

constexpr std::size_t most_spares = 16;

struct Spares {
  std::mutex mutex;
  boost::container::static_vector<std::unique_ptr<Session>, most_spares> sessions;
};

/// Never destroyed, as Prolog may be gone by then.
Spares& spares() {
  static auto* const all = new Spares;
  return *all;
}

std::size_t count_spares() {
  const std::scoped_lock lock(spares().mutex);
  return spares().sessions.size();
}

}  // namespace

std::unique_ptr<Session> take_session() {
  if (const std::scoped_lock lock(spares().mutex); !spares().sessions.empty()) {
    std::unique_ptr<Session> session = std::move(spares().sessions.back());
    spares().sessions.pop_back();
    return session;
  }
  return std::make_unique<Session>();
}

void give_session_back(std::unique_ptr<Session> session, term_t state) {
  if (count_spares() == most_spares || !session->start_over(state)) return;
  const std::scoped_lock lock(spares().mutex);
  if (spares().sessions.size() < most_spares) spares().sessions.push_back(std::move(session));
}

std::size_t sessions_in_use() {
  const std::scoped_lock lock(spares().mutex);
  return Session::count() - spares().sessions.size();
}

}  // namespace chr
