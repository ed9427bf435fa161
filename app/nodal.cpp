#include "app/command.h"

int main(int argc, char** argv) { return nodal::runCommand(argc, argv); }
