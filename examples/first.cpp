#include <iostream>
#include <nurbsx.hpp>

int main() try {
    auto ball = nurbsx::Surface::sphere({}, 1.0);
    auto level = nurbsx::Surface::plane({{0, 0, 0.6}, {0, 0, 1}, {1, 0, 0}}, {-2, 2}, {-2, 2});

    nurbsx::Result result = nurbsx::Context().intersect(ball, level, 1e-6);
    for (const nurbsx::Branch &branch : result.branches()) {
        nurbsx::Spline curve = branch.spline(NURBSX_SPACE_XYZ);
        std::cout << "a curve of degree " << curve.degree << " from x = " << branch.at(branch.domain[0]).xyz[0] << "\n";
    }
    return result.is_complete() ? 0 : 3;
} catch (const nurbsx::Error &error) {
    std::cerr << error.what() << "\n";
    return 1;
}
