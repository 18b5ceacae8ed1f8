// The batches on the example part.

#pragma once

#include "batch.hpp"
#include "poses.hpp"
#include "tables.hpp"

/// Points and rays are random in the example part's box.
inline std::vector<Batch> body_batches() {
    using nurbsx::Context;
    const nurbsx::Model part = Context().read_model(PART);
    const nurbsx::Body body = part.bodies().at(0), copy = body.placed(POSE_OF_COPY);
    const Box3 box = body.bounds();

    auto rays = [=](nurbsx_hits wanted) {
        return [=](const Context &context, size_t count) {
            constexpr size_t ROOM_FOR_A_RAY = 4;  // More than the mean of its hits.
            const Samples own(box, count);
            std::vector<int64_t> ends(count);
            return filling<double>(ROOM_FOR_A_RAY * count, [&](double *t) {
                return nurbsx_model_rays(context.get(), part.get(), count, own.xyz(), own.along(), nullptr, wanted, nullptr,
                                         ROOM_FOR_A_RAY * count, ends.data(), t, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr);
            });
        };
    };
    // Each of these is a step further along the pose of the copy than the one before, and cuts the others.
    auto copies = [=](size_t count) {
        std::vector<nurbsx::Body> all{copy};
        while (all.size() < count) all.push_back(all.back().placed(POSE_OF_COPY));
        return nurbsx::Model(all);
    };

    return {
        {"points inside or outside", 50000,
         [=](const Context &context, size_t count) {
             const Samples own(box, count);
             return filling<int32_t>(count, [&](int32_t *places) {
                 return nurbsx_model_locate(context.get(), part.get(), count, own.xyz(), nullptr, places, nullptr);
             });
         }},
        {"the same on a grid", 1000000,
         [=](const Context &context, size_t count) {
             const int64_t side = std::lround(cbrt(count)), counts[3] = {side, side, side};
             Vec3 origin, steps;
             for (int k = 0; k < 3; k++) steps[k] = (box[1][k] - box[0][k]) / side, origin[k] = box[0][k] + steps[k] / 2;
             return filling<int32_t>(side * side * side, [&](int32_t *places) {
                 return nurbsx_model_locate_grid(context.get(), part.get(), origin.data(), steps.data(), counts, nullptr, places, nullptr);
             });
         }},
        {"rays, first hits", 50000, rays(NURBSX_HITS_FIRST)},
        {"rays, all hits", 50000, rays(NURBSX_HITS_ALL)},
        {"particles", 50000,
         [=](const Context &context, size_t count) {
             const Samples own(box, count);
             std::vector<int64_t> inside;
             for (const nurbsx::Located &at : context.locate(part, own.points)) inside.push_back(at.place == NURBSX_PLACE_INSIDE ? 0 : -1);
             return filling<double>(count, [&](double *t) {
                 return nurbsx_model_track(context.get(), part.get(), count, own.xyz(), own.along(), nullptr, inside.data(), nullptr, t,
                                           nullptr, nullptr, nullptr, nullptr, nullptr, nullptr);
             });
         }},
        {"closest points", 5000,
         [=](const Context &context, size_t count) {
             const Samples own(box, count);
             return filling<double>(count, [&](double *distances) {
                 return nurbsx_model_closest(context.get(), part.get(), count, own.xyz(), NURBSX_SCOPE_MODEL, 0, 0, nullptr, distances,
                                             nullptr, nullptr, nullptr, nullptr, nullptr, nullptr);
             });
         }},
        {"signed distances", 5000,
         [=](const Context &context, size_t count) {
             const Samples own(box, count);
             return filling<double>(count, [&](double *distances) {
                 return nurbsx_model_signed_distance(context.get(), part.get(), count, own.xyz(), nullptr, distances, nullptr, nullptr,
                                                     nullptr, nullptr, nullptr, nullptr);
             });
         }},
        {"slices", 200,
         [=](const Context &context, size_t count) {
             const std::vector<double> heights = spread(box[0][2], box[1][2], count), up{0, 0, 1};
             std::vector<nurbsx_slice *> slices(count);
             Run run;
             run.seconds = seconds_of([&] {
                 require_complete(nurbsx_model_slice(context.get(), part.get(), up.data(), count, heights.data(), nullptr, slices.data()));
             });
             for (nurbsx_slice *slice : slices) {
                 int64_t loops = 0;
                 require_complete(nurbsx_slice_count(slice, &loops, nullptr));
                 for (int64_t i = 0; i < loops; i++) {
                     double &length = run.numbers.emplace_back();
                     require_complete(nurbsx_slice_get_loop(slice, i, nullptr, &length, nullptr, nullptr, nullptr, nullptr));
                 }
                 nurbsx_slice_free(slice);
             }
             return run;
         }},
        {"the part against a moved copy", 1,
         [=](const Context &context, size_t) { return listing([&] { return std::vector{context.intersect_bodies(body, copy)}; }); }},
        {"the part against a model of copies", 3,
         [=](const Context &context, size_t count) {
             const nurbsx::Model others = copies(count);
             return listing([&] { return context.intersect_models(part, others); });
         }},
        {"clashes among copies", 3,
         [=](const Context &context, size_t count) {
             const nurbsx::Model all = copies(count);
             return listing([&] { return context.clash(all); });
         }},
    };
}
