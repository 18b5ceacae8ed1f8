// The first hits of rays by nurbsx, through the C interface and into arrays that are made beforehand.

#pragma once

#include "samples.hpp"
#include "status.hpp"

class FirstHits {
  public:
    explicit FirstHits(size_t count) : ends_(count), faces_(count), t_(count), normals_(count) {}

    /// Asks for what a solver needs of a hit: its distance, its face and the normal.
    void cast(const nurbsx::Model &model, const Samples &rays) {
        const int64_t count = int64_t(rays.size());
        const nurbsx_status status =
            nurbsx_model_rays(nullptr, model.get(), count, rays.xyz(), rays.along(), nullptr, NURBSX_HITS_FIRST,
                              nullptr, count, ends_.data(), t_.data(), nullptr, nullptr, faces_.data(), nullptr, normals_[0].data(), nullptr);
        require_complete(status);
    }
    bool has_hit(size_t ray) const { return ends_[ray] > (ray ? ends_[ray - 1] : 0); }
    /// Infinite for a ray without a hit.
    double t(size_t ray) const { return has_hit(ray) ? t_[ends_[ray] - 1] : INFINITY; }
    const Vec3 &normal(size_t ray) const { return normals_[ends_[ray] - 1]; }

  private:
    std::vector<int64_t> ends_, faces_;
    std::vector<double> t_;
    std::vector<Vec3> normals_;
};
