// Each of these prints one table in Markdown, and returns whether the answers of nurbsx passed its checks. No time fails one.

#pragma once

bool print_splines();
bool print_primitives();
bool print_queries();
bool print_rays();
bool print_assembly();
bool print_threads();

/// From the project's root.
constexpr const char *PART = "examples/part.step";
