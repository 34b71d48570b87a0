#include "client/cli/help/lessons.h"

namespace relocus::cli::help {

std::vector<Lesson> Lessons() {
  const std::string travel = "The least travel";
  const std::string standard = "Meeting a standard";
  const std::string worst = "Fairness";
  const std::string groups = "Warehouses and groups";
  const std::string requests = "Plans and requests";
  const std::string service = "The service";
  const std::string itself = "Help";
  return {
      {"k-median",
       travel,
       "Where should k facilities stand, hour by hour?",
       {{{"Where should 8 ambulances wait through a day that repeats?",
          {"relocus k-median examples/calls.csv --k 8 --fold day --cyclic "
           "--sites examples/stations.csv --out plan/"}},
         {"How do the best 8 stations compare with today's, on calls within 4 km?",
          {"relocus k-median examples/calls.csv --k 8 --sites examples/stations.csv "
           "--compare examples/today.csv --within 4"}}}}},
      {"mobile",
       travel,
       "Who goes where, from where they stand now?",
       {{{"Where should each of today's ambulances move to?",
          {"relocus mobile examples/calls.csv --fleet examples/fleet.csv --out plan/"}},
         {"To which stations, if moving costs half as much?",
          {"relocus mobile examples/calls.csv --fleet examples/fleet.csv "
           "--sites examples/stations.csv --movement-weight 0.5"}}}}},
      {"coverage",
       standard,
       "How much demand can k facilities reach within a radius?",
       {{{"Which 8 stations reach the most calls within 4 km, beside today's?",
          {"relocus coverage examples/calls.csv --k 8 --radius 4 --sites examples/stations.csv "
           "--compare examples/today.csv --out plan/"}},
         {"How many calls can 8 ambulances reach in 8 minutes along the streets?",
          {"relocus coverage examples/calls.csv --k 8 --radius 8 --sites examples/stations.csv "
           "--roads examples/town.osm.gz --facilities-travel"}}}}},
      {"fewest-sites",
       standard,
       "How few sites reach the demand within a radius?",
       {{{"How few stations reach 90% of the calls within 4 km?",
          {"relocus fewest-sites examples/calls.csv --radius 4 --share 90% "
           "--sites examples/stations.csv"}},
         {"Which must be added to today's, to reach 93%?",
          {"relocus fewest-sites examples/calls.csv --radius 4 --share 93% "
           "--sites examples/stations.csv --existing examples/today.csv --out plan/"}}}}},
      {"k-supplier",
       worst,
       "How near can k facilities keep the farthest client?",
       {{{"Which 8 stations keep the farthest call nearest?",
          {"relocus k-supplier examples/calls.csv --k 8 --sites examples/stations.csv"}},
         {"And in two shifts, with moves of up to 5 km and 1% of calls left out?",
          {"relocus k-supplier examples/calls.csv --k 8 --sites examples/stations.csv "
           "--fold day --step 12h --max-move 5 --outliers 1% --gap 5%"}}}}},
      {"lb-supplier",
       worst,
       "How near is the farthest, if each site needs a minimum?",
       {{{"Which depots keep the farthest shop nearest, with 15 shops or more each?",
          {"relocus lb-supplier examples/shops.csv --k 6 --min-size 15"}},
         {"Which stations, with 200 calls or more each, if 10 calls may be left out?",
          {"relocus lb-supplier examples/calls.csv --k 6 --min-size 200 --outliers 10 "
           "--sites examples/stations.csv --gap 5%"}}}}},
      {"lb-radii",
       worst,
       "How small can the districts be, if each needs a minimum?",
       {{{"Which 4 districts of 15 shops or more have the least radii in all?",
          {"relocus lb-radii examples/shops.csv --k 4 --min-size 15 --gap 5%"}},
         {"And if 5% of the shops may be left out?",
          {"relocus lb-radii examples/shops.csv --k 4 --min-size 15 --outliers 5% --gap 5% "
           "--out plan/"}}}}},
      {"min-load",
       worst,
       "Which k sites leave the busiest with the least travel?",
       {{{"Which 5 stations share the driving most fairly?",
          {"relocus min-load examples/calls.csv --k 5 --sites examples/stations.csv --gap 5%"}},
         {"Which 3 depots, if a shop's pallets may come from several?",
          {"relocus min-load examples/shops.csv --k 3 --weight-column pallets --split-demand "
           "--gap 5%"}}}}},
      {"facility-location",
       groups,
       "Which warehouses should open, or who stays together?",
       {{{"Which warehouses should open, given their costs and capacities?",
          {"relocus facility-location examples/shops.csv --weight-column pallets "
           "--sites examples/warehouses.csv"}},
         {"Which animals form herds, and when does one change herd?",
          {"relocus facility-location examples/herds.csv --out groups/"}}}}},
      {"sum-of-radii",
       groups,
       "Who stays together, in groups of the least radii?",
       {{{"Which tight herds do the animals form?",
          {"relocus sum-of-radii examples/herds.csv --gap 5% --out groups/"}},
         {"And in steps of 6 hours, if a herd costs as much as 2 km of radius?",
          {"relocus sum-of-radii examples/herds.csv --step 6h --opening-cost 2 --gap 5%"}}}}},
      {"evaluate",
       requests,
       "What does my plan cost, and how does it do on other days?",
       {{{"How does the first week's plan do in the second, beside today's stations?",
          {"relocus k-median examples/calls.csv --k 8 --sites examples/stations.csv "
           "--where 'time<2024-03-11' --out plan/",
           "relocus evaluate plan/ --on examples/calls.csv --where 'time>=2024-03-11' "
           "--compare examples/today.csv --within 4"}},
         {"What does it cost after my changes to plan/schedule.csv?",
          {"relocus evaluate plan/"}}}}},
      {"solve",
       requests,
       "What is the best plan for a request in JSON?",
       {{{"Where should one van stand by day, and by night?",
          {"relocus solve examples/two_shifts.json"}},
         {"What does a server answer, as JSON?",
          {"relocus solve examples/two_shifts.json --server 127.0.0.1:50051 --json"}}}}},
      {"batch",
       requests,
       "What are the best plans for many requests?",
       {{{"What is the answer to each request in a folder?",
          {"relocus batch examples/*.json --out answers/"}},
         {"What does a server find in 10 seconds for each, 4 at a time?",
          {"relocus batch examples/*.json --out answers/ --time-limit 10s --jobs 4 "
           "--server 127.0.0.1:50051"}}}}},
      {"solvers",
       service,
       "Which methods can solve each problem?",
       {{{"Which names does --solver take?", {"relocus solvers"}},
         {"Which does a server have, with its plugins?",
          {"relocus solvers --server 127.0.0.1:50051"}}}}},
      {"health",
       service,
       "Is the server serving?",
       {{{"Is the server on this machine serving?", {"relocus health --server 127.0.0.1:50051"}},
         {"Is it serving right now, without waiting for it, and as JSON?",
          {"relocus health --server 127.0.0.1:50051 --retry-for 0 --json"}}}}},
      {"help",
       itself,
       "How is a command used?",
       {{{"Which command answers my question?", {"relocus help"}},
         {"Which flags does coverage take?", {"relocus help coverage"}}}}},
      {"completion",
       itself,
       "How does my shell complete commands and flags?",
       {{{"How do I get completion in this bash?", {"source <(relocus completion bash)"}},
         {"How do I get the file for zsh's $fpath?", {"relocus completion zsh > _relocus"}}}}},
      {"manual",
       itself,
       "Where is all of this on one page?",
       {{{"How do I read the manual without installing it?", {"relocus manual | man -l -"}},
         {"How do I get the file for my own man pages?", {"relocus manual > relocus.1"}}}}}};
}

}  // namespace relocus::cli::help
