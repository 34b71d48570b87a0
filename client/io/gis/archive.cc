#include "client/io/gis/archive.h"

#include <algorithm>
#include <array>
#include <utility>

#include "client/io/gis/gdal.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr size_t kMostMembers = 5000;

// At least their number. GDAL takes time in its square to list them.
size_t CountMembers(absl::string_view bytes) {
  size_t count = 0;
  for (size_t at = 0; (at = bytes.find("PK\x01\x02", at)) != absl::string_view::npos; ++at) ++count;
  return count;
}

}  // namespace

Archive::Archive(std::string bytes, std::string file_name)
    : file_name_(std::move(file_name)),
      gdal_(LoadGdal(file_name_)),
      folder_(std::make_unique<MemoryFolder>(gdal_)) {
  const size_t packed = bytes.size();
  if (CountMembers(bytes) > kMostMembers)
    throw BadInput(file_name_, ": has over ", Count(kMostMembers, "member"));
  path_ = "/vsizip/" + folder_->Add("packed.zip", std::move(bytes));
  const auto names = Owned(gdal_.VSIReadDirRecursive(path_.c_str()), gdal_.CSLDestroy);
  path_ += "/";
  size_t unpacked = 0;
  for (char** name = names.get(); name != nullptr && *name != nullptr; ++name) {
    VSIStatBufL status{};
    if (gdal_.VSIStatL((path_ + *name).c_str(), &status) != 0 || !VSI_ISREG(status.st_mode))
      continue;
    sizes_[*name] = std::min<size_t>(status.st_size, kMostBytes + 1);
    CheckUnpacked(file_name_, unpacked += sizes_[*name], packed);
  }
  if (sizes_.empty())
    throw BadInput(file_name_, ": is a zip file that is empty, damaged or cut short");
}

Archive::~Archive() = default;

std::vector<std::string> Archive::Members() const {
  std::vector<std::string> members;
  members.reserve(sizes_.size());
  for (const auto& entry : sizes_) members.push_back(entry.first);
  return members;
}

std::string Archive::Read(const std::string& member) const {
  gdal_.CPLErrorReset();
  const auto file = Owned(gdal_.VSIFOpenL((path_ + member).c_str(), "rb"), gdal_.VSIFCloseL);
  // A byte more shows a member that is larger than it claims.
  const size_t size = sizes_.at(member);
  std::string bytes(size + 1, '\0');
  if (!file || gdal_.VSIFReadL(bytes.data(), 1, size + 1, file.get()) != size ||
      gdal_.CPLGetLastErrorType() >= CE_Failure)
    throw BadInput(file_name_, ": its member ", Quoted(member), " is damaged or encrypted");
  bytes.pop_back();
  return bytes;
}

std::string Archive::Repacked(const std::map<std::string, std::string>& changes) const {
  const std::string path = folder_->PathOf("repacked.zip");
  auto zip = Owned(gdal_.CPLCreateZip(path.c_str(), nullptr), gdal_.CPLCloseZip);
  std::string stored = "COMPRESSED=NO";
  std::array<char*, 2> options = {stored.data(), nullptr};
  for (const std::string& member : Members()) {
    const std::string bytes = changes.contains(member) ? changes.at(member) : Read(member);
    if (!zip || gdal_.CPLCreateFileInZip(zip.get(), member.c_str(), options.data()) != CE_None ||
        gdal_.CPLWriteFileInZip(zip.get(), bytes.data(), bytes.size()) != CE_None ||
        gdal_.CPLCloseFileInZip(zip.get()) != CE_None)
      throw BadInput(file_name_, ": its member ", Quoted(member), " cannot be read",
                     LastComplaint(gdal_));
  }
  zip.reset();
  vsi_l_offset size = 0;
  const auto bytes = Owned(gdal_.VSIGetMemFileBuffer(path.c_str(), &size, /*bUnlinkAndSeize=*/TRUE),
                           gdal_.VSIFree);
  return {bytes.get(), bytes.get() + size};
}

}  // namespace relocus::io
