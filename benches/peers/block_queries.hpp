// The queries by nurbsx on an assembly of blocks, and the check of their answers.

#pragma once

#include <string>

#include "answer.hpp"
#include "blocks.hpp"
#include "first_hits.hpp"

class BlockQueries {
  public:
    /// Enough to come near almost every face of a thousand blocks.
    static constexpr size_t COUNT = 50000;

    BlockQueries(const Blocks &blocks, const std::string &path) : blocks_(blocks), model_(nurbsx::Context().read_model(path)) {}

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
            const double t = blocks_.first_hit(samples_.points[i], samples_.directions[i]);
            const double distance = blocks_.signed_distance(samples_.points[i]);
            const bool is_hit_right = std::isinf(t) ? !hits_.has_hit(i) : fabs(hits_.t(i) - t) <= tolerance;
            const bool is_place_right = places_[i] == (distance < 0 ? NURBSX_PLACE_INSIDE : NURBSX_PLACE_OUTSIDE);
            // From a point on a face, the place may be either and the first hit may be at the point.
            const bool is_on = fabs(distance) <= tolerance;
            right += fabs(distances_[i] - fabs(distance)) <= tolerance && (is_on || (is_hit_right && is_place_right));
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
