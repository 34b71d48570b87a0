#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace relocus::io {

struct Gdal;
class MemoryFolder;

// A zip file. Faults throw BadInput, as do members that together break the limits of CheckUnpacked.
class Archive {
 public:
  Archive(std::string bytes, std::string file_name);
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  ~Archive();

  // The paths of its files, sorted.
  std::vector<std::string> Members() const;
  bool Has(const std::string& member) const { return sizes_.contains(member); }
  std::string Read(const std::string& member) const;
  // A zip file of the same members, each of which has been read whole, but with these `changes`.
  std::string Repacked(const std::map<std::string, std::string>& changes) const;

 private:
  const std::string file_name_;
  const Gdal& gdal_;
  const std::unique_ptr<MemoryFolder> folder_;
  std::string path_;
  std::map<std::string, size_t> sizes_;
};

}  // namespace relocus::io
