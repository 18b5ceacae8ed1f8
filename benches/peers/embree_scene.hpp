// The first hits of rays on a mesh by Embree 3, on one thread.

#pragma once

#include <embree3/rtcore.h>

#include <algorithm>
#include <memory>
#include <stdexcept>

#include "samples.hpp"

/// Triangles in the best tree that Embree builds.
class Scene {
  public:
    explicit Scene(const nurbsx::Mesh &mesh) {
        const RTCGeometry geometry = rtcNewGeometry(device_.get(), RTC_GEOMETRY_TYPE_TRIANGLE);
        auto *xyz = static_cast<float *>(
            rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, 3 * sizeof(float), mesh.vertices.size()));
        auto *corners = static_cast<unsigned *>(
            rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, 3 * sizeof(unsigned), mesh.triangles.size()));
        if (!xyz || !corners) throw std::runtime_error("Embree cannot take the mesh");
        for (const Vec3 &vertex : mesh.vertices) xyz = std::copy(vertex.begin(), vertex.end(), xyz);
        for (const auto &triangle : mesh.triangles) corners = std::copy(triangle.begin(), triangle.end(), corners);
        rtcCommitGeometry(geometry);
        rtcAttachGeometry(scene_.get(), geometry);
        rtcReleaseGeometry(geometry);
        rtcSetSceneBuildQuality(scene_.get(), RTC_BUILD_QUALITY_HIGH);
        rtcCommitScene(scene_.get());
    }

    /// Writes the distance of each ray's first hit, or infinity.
    void cast(const Samples &rays, std::vector<float> &t) const {
        RTCIntersectContext context;
        rtcInitIntersectContext(&context);
        for (size_t i = 0; i < rays.size(); i++) {
            const Vec3 &from = rays.points[i], &along = rays.directions[i];
            RTCRayHit own{};
            own.ray.org_x = from[0], own.ray.org_y = from[1], own.ray.org_z = from[2];
            own.ray.dir_x = along[0], own.ray.dir_y = along[1], own.ray.dir_z = along[2];
            own.ray.tfar = INFINITY, own.ray.mask = ~0u, own.hit.geomID = RTC_INVALID_GEOMETRY_ID;
            rtcIntersect1(scene_.get(), &context, &own);
            t[i] = own.ray.tfar;
        }
    }

  private:
    std::unique_ptr<RTCDeviceTy, void (*)(RTCDevice)> device_{rtcNewDevice("threads=1"), rtcReleaseDevice};
    std::unique_ptr<RTCSceneTy, void (*)(RTCScene)> scene_{rtcNewScene(device_.get()), rtcReleaseScene};
};
