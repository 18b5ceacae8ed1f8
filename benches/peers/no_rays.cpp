// Stands in for rays.cpp where Embree 3 is not installed.

#include <cstdio>

#include "tables.hpp"

bool print_rays() {
    printf("Embree 3 is not installed, so the table of rays is left out.\n");
    return true;
}
