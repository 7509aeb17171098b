#include "runtime/store/keys.hpp"

#include "runtime/store/watchers.hpp"

namespace chr {

Value key_at(Terms& terms, const Table& table, std::size_t position, Value argument) {
  argument = terms.resolve(argument);
  if (argument.is_canonical() || argument.is(Tag::variable)) return argument;
  const bool is_watched = !table.spec().is_hidden && table.spec().arguments[position] == Inspection::key;
  if (!is_watched) return terms.key(argument);
  const Value key = terms.prepare_key(argument);
  if (!is_open_key(key)) return key;

  for (Value list = terms.first_variable(key).as<Variable>().watchers; list; list = list.as<Watch>().next) {
    const Constraint& watcher = *list.as<Watch>().constraint;
    if (!is_live(list.as<Watch>()) || &watcher.table() != &table || !watcher.indexed) continue;
    const Value stored = watcher.fields()[position];
    if (is_open_key(stored) && terms.identical(stored, key)) return stored;
  }
  return key;
}

}  // namespace chr
