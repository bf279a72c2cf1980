#pragma once

#include <napi.h>

#include <functional>

#include "support/failure.h"

namespace jarsmith::addon {

// Turns what a job found into a JavaScript value.
using Outcome = std::function<Napi::Value(Napi::Env)>;

// A call whose arguments have been read. It touches no JavaScript value, so any thread may run it.
using Job = std::function<Outcome()>;

Napi::Error ToError(Napi::Env env, const Failure& failure);

// Runs `job` on one of Node's I/O threads, and returns a promise. The call's arguments live until it is settled.
Napi::Value RunInBackground(const Napi::CallbackInfo& call, Job job);

}  // namespace jarsmith::addon
