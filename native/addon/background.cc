#include "addon/background.h"

#include <optional>
#include <utility>

#include "support/heap.h"

namespace jarsmith::addon {
namespace {

class BackgroundJob : public Napi::AsyncWorker {
 public:
  BackgroundJob(const Napi::CallbackInfo& call, Job job)
      : AsyncWorker(call.Env()), job_(std::move(job)), deferred_(call.Env()) {
    arguments_ = Napi::Persistent(Napi::Object::New(call.Env()));
    for (uint32_t index = 0; index < call.Length(); ++index) arguments_.Set(index, call[index]);
  }

  Napi::Promise promise() const { return deferred_.Promise(); }

 private:
  void Execute() override {
    TuneThreadHeap();
    try {
      outcome_ = job_();
    } catch (const Failure& failure) {
      failure_ = failure;
    }
  }

  void OnOK() override {
    if (failure_) return OnError(ToError(Env(), *failure_));
    try {
      deferred_.Resolve(outcome_(Env()));
    } catch (const Napi::Error& error) {
      OnError(error);
    }
  }

  void OnError(const Napi::Error& error) override { deferred_.Reject(error.Value()); }

  Job job_;
  Napi::ObjectReference arguments_;
  Napi::Promise::Deferred deferred_;
  Outcome outcome_;
  std::optional<Failure> failure_;
};

}  // namespace

Napi::Error ToError(Napi::Env env, const Failure& failure) {
  Napi::Error error = Napi::Error::New(env, failure.what());
  if (failure.system_error != 0) error.Set("errno", Napi::Number::New(env, -failure.system_error));
  if (failure.item >= 0) error.Set("item", Napi::Number::New(env, static_cast<double>(failure.item)));
  error.Set("writing", Napi::Boolean::New(env, failure.writing));
  return error;
}

Napi::Value RunInBackground(const Napi::CallbackInfo& call, Job job) {
  auto* const worker = new BackgroundJob(call, std::move(job));
  worker->Queue();
  return worker->promise();  // NOLINT(clang-analyzer-cplusplus.NewDeleteLeaks): it deletes itself
}

}  // namespace jarsmith::addon
