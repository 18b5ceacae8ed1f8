// The queries by nurbsx on an assembly of blocks, and the check of their answers.

#pragma once

#include "answer.hpp"
#include "blocks.hpp"
#include "first_hits.hpp"

class BlockQueries {
  public:
    /// Enough to come near almost every face of a thousand blocks.
    static constexpr size_t COUNT = 50000;

    BlockQueries(const Blocks &blocks, const nurbsx::Model &model) : blocks_(blocks), model_(model) {}

    int64_t face_count() const {
        int64_t count = 0;
        for (const nurbsx::Body &body : model_.bodies()) count += body.face_count();
        return count;
    }
    void cast() { hits_.cast(model_, samples_); }
    void locate() { require_complete(nurbsx_model_locate(nullptr, model_.get(), COUNT, samples_.xyz(), nullptr, places_.data(), nullptr)); }
    void find_closest() {
        require_complete(nurbsx_model_closest(nullptr, model_.get(), COUNT, samples_.xyz(), NURBSX_SCOPE_MODEL, 0, 0, nullptr,
                                              distances_.data(), nullptr, nullptr, nullptr, nullptr, nullptr, nullptr));
    }

    /// At how many samples the three queries all gave the closed form's answer.
    size_t right_count() const {
        // The default tolerance of one block; the others are of much the same size.
        const double tolerance = TOLERANCE * diagonal({Vec3{}, blocks_.all.at(0).size});
        size_t right = 0;
        for (size_t i = 0; i < COUNT; i++) {
            const Vec3 &from = samples_.points[i], &along = samples_.directions[i];
            const double exact = blocks_.first_hit(from, along), t = hits_.t(i), distance = blocks_.signed_distance(from);
            // A ray may touch a block that it passes within the tolerance, so a hit on any face up to the exact one is right.
            const Vec3 hit{from[0] + t * along[0], from[1] + t * along[1], from[2] + t * along[2]};
            const bool is_hit_right = t <= exact + tolerance && (std::isinf(t) || fabs(blocks_.signed_distance(hit)) <= tolerance);
            const bool is_place_right = places_[i] == (distance < 0 ? NURBSX_PLACE_INSIDE : NURBSX_PLACE_OUTSIDE) ||
                                        (places_[i] == NURBSX_PLACE_ON && fabs(distance) <= tolerance);
            right += is_hit_right && is_place_right && fabs(distances_[i] - fabs(distance)) <= tolerance;
        }
        return right;
    }

  private:
    Blocks blocks_;
    nurbsx::Model model_;
    Samples samples_{blocks_.box, COUNT};
    FirstHits hits_{COUNT};
    std::vector<int32_t> places_ = std::vector<int32_t>(COUNT);
    std::vector<double> distances_ = std::vector<double>(COUNT);
};
