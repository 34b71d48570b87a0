#include "client/io/read/source.h"

#include "client/io/table/text.h"

namespace relocus::io {

Source SourceOf(Network network) {
  std::vector<std::string> cells;
  for (int client = 0; client < network.clients.size(); ++client)
    cells.insert(cells.end(), {network.clients[client],
                               Exact(network.demands.empty() ? 1 : network.demands[client])});
  const PlaceColumns columns = {.id = "id", .weight = network.demands.empty() ? "" : "demand"};
  Table table(network.file_name, {"id", "demand"}, cells, network.lines);
  table.SetFrame(network.row_names, {false, true});
  return {std::move(table), std::move(network), columns};
}

}  // namespace relocus::io
