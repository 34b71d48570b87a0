#include "relocus/server.h"

int main(int argc, char** argv) { return relocus::ServerMain(argc, argv); }
