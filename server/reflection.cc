#include "server/reflection.h"

#include <grpcpp/generic/async_generic_service.h>

#include <algorithm>

#include "google/protobuf/descriptor.pb.h"
#include "google/protobuf/unknown_field_set.h"
#include "relocus/v1/service.pb.h"
#include "server/envelope.h"
#include "server/health.h"

namespace relocus::server {
namespace {

namespace pb = google::protobuf;
using File = const pb::FileDescriptor*;

constexpr size_t kLongestQuestion = 4096;

// The field numbers of ServerReflectionRequest and ServerReflectionResponse.
enum Asked : uint8_t {
  kHost = 1,
  kFileByName = 3,
  kFileBySymbol = 4,
  kExtensionsOfType = 6,
  kListServices = 7
};
enum Told : uint8_t { kQuestion = 2, kFiles = 4, kExtensions = 5, kServices = 6, kError = 7 };

std::string Serialized(const pb::UnknownFieldSet& message) {
  std::string bytes;
  message.SerializeToString(&bytes);
  return bytes;
}

std::string Field(int number, const std::string& content) {
  pb::UnknownFieldSet message;
  message.AddLengthDelimited(number, content);
  return Serialized(message);
}

std::string Error(grpc::StatusCode code, const std::string& why) {
  pb::UnknownFieldSet error;
  error.AddVarint(1, code);
  error.AddLengthDelimited(2, why);
  return Field(kError, Serialized(error));
}

std::vector<File> ServedFiles() { return {v1::SolveRequest::descriptor()->file(), &HealthFile()}; }

// With all that it imports, itself first.
std::string Describe(File file) {
  std::string answer;
  std::vector<File> files = {file};
  for (size_t next = 0; next < files.size(); ++next) {
    pb::FileDescriptorProto description;
    files[next]->CopyTo(&description);
    answer += Field(1, description.SerializeAsString());
    for (int i = 0; i < files[next]->dependency_count(); ++i)
      if (const File import = files[next]->dependency(i); std::ranges::count(files, import) == 0)
        files.push_back(import);
  }
  return Field(kFiles, answer);
}

std::string ListServices() {
  std::string list;
  for (const File file : ServedFiles()) list += Field(1, Field(1, file->service(0)->full_name()));
  return Field(kServices, list);
}

// No message here has extensions.
std::string LookUp(int kind, const std::string& name) {
  for (const File served : ServedFiles()) {
    const pb::DescriptorPool& pool = *served->pool();
    const File file = kind == kFileByName     ? pool.FindFileByName(name)
                      : kind == kFileBySymbol ? pool.FindFileContainingSymbol(name)
                                              : nullptr;
    if (file != nullptr) return Describe(file);
    if (kind == kExtensionsOfType && pool.FindMessageTypeByName(name) != nullptr)
      return Field(kExtensions, Field(1, name));
  }
  return Error(grpc::NOT_FOUND, "this server has nothing of that name");
}

std::string Answer(const pb::UnknownFieldSet& question) {
  std::string host;
  const pb::UnknownField* asked = nullptr;
  for (int i = 0; i < question.field_count(); ++i) {
    const pb::UnknownField& field = question.field(i);
    if (field.type() != pb::UnknownField::TYPE_LENGTH_DELIMITED) continue;
    if (field.number() == kHost) host = field.length_delimited();
    if (field.number() >= kFileByName && field.number() <= kListServices) asked = &field;
  }
  const std::string echo = Field(kHost, host) + Field(kQuestion, Serialized(question));
  if (asked == nullptr) return echo + Error(grpc::UNIMPLEMENTED, "the request asks nothing known");
  return echo + (asked->number() == kListServices
                     ? ListServices()
                     : LookUp(asked->number(), asked->length_delimited()));
}

class Conversation final : public grpc::ServerGenericBidiReactor {
 public:
  Conversation(grpc::ServerContextBase* context, bool admitted) : context_(context) {
    admitted ? StartRead(&bytes_) : Finish({grpc::UNAUTHENTICATED, kNoToken});
  }

  void OnReadDone(bool ok) override {
    if (!ok) return Finish(grpc::Status::OK);
    if (bytes_.Length() > kLongestQuestion)
      return Finish({grpc::INVALID_ARGUMENT, "request: is too long for reflection"});
    if (CameCompressed(*context_))
      return Finish({grpc::UNIMPLEMENTED, "reflection takes no compressed request"});
    grpc::Slice text;
    pb::UnknownFieldSet question;
    if (!bytes_.DumpToSingleSlice(&text).ok() ||
        !question.ParseFromArray(text.begin(), text.size()))
      return Finish({grpc::INVALID_ARGUMENT, "request: is not a ServerReflectionRequest"});
    text = grpc::Slice(Answer(question));
    bytes_ = grpc::ByteBuffer(&text, 1);
    StartWrite(&bytes_);
  }

  void OnWriteDone(bool ok) override { ok ? StartRead(&bytes_) : Finish(grpc::Status::CANCELLED); }
  void OnDone() override { delete this; }

 private:
  grpc::ServerContextBase* const context_;
  grpc::ByteBuffer bytes_;
};

// Gets the calls of every method that no other service has.
class Reflection final : public grpc::CallbackGenericService {
 public:
  explicit Reflection(const std::vector<std::string>& tokens) : tokens_(tokens) {}

  grpc::ServerGenericBidiReactor* CreateReactor(
      grpc::GenericCallbackServerContext* context) override {
    for (const std::string version : {"v1", "v1alpha"})
      if (context->method() ==
          "/grpc.reflection." + version + ".ServerReflection/ServerReflectionInfo")
        return new Conversation(context, HasToken(*context, tokens_));
    return CallbackGenericService::CreateReactor(context);
  }

 private:
  const std::vector<std::string>& tokens_;
};

}  // namespace

std::unique_ptr<grpc::CallbackGenericService> MakeReflection(
    const std::vector<std::string>& tokens) {
  return std::make_unique<Reflection>(tokens);
}

}  // namespace relocus::server
