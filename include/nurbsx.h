/*
 * nurbsx: intersection of NURBS curves and surfaces within one proved tolerance.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * cbindgen writes this file from src/ffi. These rules hold for every function:
 *
 * - Arguments come in the order handle, inputs, outputs. An enum is passed as an int32_t and checked.
 * - A negative status is a failure, and nurbsx_error_message() names the argument and the cause.
 *   Handles that the call would have made are then null.
 * - The caller owns every handle that a call makes, and frees it with the one _free of its type,
 *   which accepts null. Inputs are copied: nurbsx keeps no pointer to the caller's arrays.
 * - An output whose name ends in _out is one value; any other is an array. Where a call writes
 *   several things, null skips one. `capacity` is the number of entries that the arrays have room for.
 * - Indices start at 0. A point is 3 doubles. A frame is 9: an origin, the direction of z, and a
 *   vector whose part across z is x; a null frame is the world's.
 * - A call does not abort or print, with one exception: if the system refuses it memory, it writes a
 *   line to stderr and aborts the process. Under a cap on memory, set a memory budget well below it.
 * - A call installs no signal handler. It gives the same bits whatever the floating-point
 *   environment is, and leaves that as it was.
 * - Give a thread that calls nurbsx 1 MiB of free stack. The most that was measured is under 400 KiB.
 */

#ifndef NURBSX_H
#define NURBSX_H

#include <stdint.h>

/**
 * The most gaps that `nurbsx_body_get_report` names.
 */
#define NURBSX_WIDEST_GAPS 8

/**
 * The most points of a grid.
 */
#define NURBSX_MOST_GRID_POINTS 268435456

/**
 * The revision of the ABI that this header describes. It rises with every addition.
 */
#define NURBSX_HEADER_REVISION 4

/**
 * What every call that can fail returns. Failures are negative; finding nothing is none.
 */
enum nurbsx_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The call did all that was asked.
   */
  NURBSX_OK = 0,
  /**
   * The outputs are valid, and must be freed, but say that something is left undecided.
   */
  NURBSX_PARTIAL = 1,
  /**
   * An argument is null, out of range or malformed.
   */
  NURBSX_ERROR_ARGUMENT = -1,
  /**
   * The tolerance is finer than the coordinates can resolve.
   */
  NURBSX_ERROR_TOLERANCE = -2,
  /**
   * An input is past one of the stated limits.
   */
  NURBSX_ERROR_LIMIT = -3,
  /**
   * The GPU backend was asked for, and there is no device or it failed.
   */
  NURBSX_ERROR_DEVICE = -4,
  /**
   * The system refused a resource, such as a thread or a file; or the readers are not built in.
   */
  NURBSX_ERROR_SYSTEM = -5,
  /**
   * An output array is too short; nothing was written to it.
   */
  NURBSX_ERROR_CAPACITY = -6,
  /**
   * A fault in nurbsx. Every handle stays usable.
   */
  NURBSX_ERROR_INTERNAL = -7,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_status nurbsx_status;
#else
typedef int32_t nurbsx_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * Where the search for pieces of two surfaces that may meet runs.
 */
enum nurbsx_backend
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * On the processor; the default.
   */
  NURBSX_BACKEND_CPU = 0,
  /**
   * Its first levels run on a Vulkan device.
   */
  NURBSX_BACKEND_GPU = 1,
  /**
   * On a hardware device if there is one and the work is large, and else on the processor.
   */
  NURBSX_BACKEND_AUTO = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_backend nurbsx_backend;
#else
typedef int32_t nurbsx_backend;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * How intersections are found.
 */
enum nurbsx_method
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The fastest route that keeps every guarantee.
   */
  NURBSX_METHOD_DEFAULT = 0,
  /**
   * A line against a curve goes by way of biarcs, with the same guarantees.
   */
  NURBSX_METHOD_BIARC = 1,
  /**
   * Two surfaces are subdivided uniformly, at the context's resolution, and the result also has the
   * strips. Features closer than a cell may merge.
   */
  NURBSX_METHOD_SUBDIVISION = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_method nurbsx_method;
#else
typedef int32_t nurbsx_method;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * How the knots of one parameter are given, for degree p and n control points.
 */
enum nurbsx_knot_form
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * All n + p + 1 of them, as in IGES, SISL and GoTools.
   */
  NURBSX_KNOTS_FULL = 0,
  /**
   * Without the first and the last, n + p - 1 of them, as in openNURBS.
   */
  NURBSX_KNOTS_SHORT = 1,
  /**
   * Distinct values with multiplicities that sum to n + p + 1, as in STEP and Open CASCADE.
   */
  NURBSX_KNOTS_DISTINCT = 2,
  /**
   * Distinct values over one period, with no control point repeated, as in Open CASCADE. The first
   * and last multiplicity are equal, and all but the last sum to n.
   */
  NURBSX_KNOTS_PERIODIC = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_knot_form nurbsx_knot_form;
#else
typedef int32_t nurbsx_knot_form;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * Where the weights are.
 */
enum nurbsx_weight_form
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * There are none.
   */
  NURBSX_WEIGHTS_NONE = 0,
  /**
   * In `weights`, and the points are Euclidean.
   */
  NURBSX_WEIGHTS_SEPARATE = 1,
  /**
   * Each point is (w x, w y, w z, w), or (w x, w y, w) in two dimensions.
   */
  NURBSX_WEIGHTS_HOMOGENEOUS = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_weight_form nurbsx_weight_form;
#else
typedef int32_t nurbsx_weight_form;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * The kinds of thing in a result.
 */
enum nurbsx_part
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * Isolated points.
   */
  NURBSX_PART_POINTS = 0,
  /**
   * The ends of branches.
   */
  NURBSX_PART_VERTICES = 1,
  /**
   * Common curves.
   */
  NURBSX_PART_BRANCHES = 2,
  /**
   * Areas in which two surfaces coincide.
   */
  NURBSX_PART_REGIONS = 3,
  /**
   * Boxes that were left undecided. There are some exactly if the call returned `NURBSX_PARTIAL`.
   */
  NURBSX_PART_UNRESOLVED = 4,
  /**
   * Under `NURBSX_METHOD_SUBDIVISION`, the cells of the first surface that may meet the second.
   */
  NURBSX_PART_STRIP_A = 5,
  /**
   * The same of the second surface.
   */
  NURBSX_PART_STRIP_B = 6,
  /**
   * The improved points of the strips.
   */
  NURBSX_PART_STRIP_POINTS = 7,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_part nurbsx_part;
#else
typedef int32_t nurbsx_part;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * How two shapes meet.
 */
enum nurbsx_contact
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * At an angle. Such a branch runs along normal(a) x normal(b).
   */
  NURBSX_CONTACT_TRANSVERSAL = 0,
  /**
   * With a common tangent, within the tolerance.
   */
  NURBSX_CONTACT_TANGENTIAL = 1,
  /**
   * A curve lies in the other shape, or a branch bounds a region.
   */
  NURBSX_CONTACT_OVERLAP = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_contact nurbsx_contact;
#else
typedef int32_t nurbsx_contact;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * Why branches end at a vertex. Where several reasons hold, it is the first of them.
 */
enum nurbsx_vertex_kind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * A border of a surface is a single point here.
   */
  NURBSX_VERTEX_POLE = 0,
  /**
   * The shapes are tangent here, or an overlap ends inside both.
   */
  NURBSX_VERTEX_SINGULAR = 1,
  /**
   * A shape ends here.
   */
  NURBSX_VERTEX_BORDER = 2,
  /**
   * A closed shape's parameter starts again here.
   */
  NURBSX_VERTEX_SEAM = 3,
  /**
   * A surface has a sharp edge here.
   */
  NURBSX_VERTEX_CREASE = 4,
  /**
   * None: a loop has to start somewhere.
   */
  NURBSX_VERTEX_ANCHOR = 5,
  /**
   * None: the branch was cut off, and may go on in an unresolved box.
   */
  NURBSX_VERTEX_UNRESOLVED = 6,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_vertex_kind nurbsx_vertex_kind;
#else
typedef int32_t nurbsx_vertex_kind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * One of the three B-splines of a branch, which share their parameter.
 */
enum nurbsx_space
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The curve in space.
   */
  NURBSX_SPACE_XYZ = 0,
  /**
   * The curve in the parameters of the first shape.
   */
  NURBSX_SPACE_A = 1,
  /**
   * The curve in the parameters of the second shape.
   */
  NURBSX_SPACE_B = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_space nurbsx_space;
#else
typedef int32_t nurbsx_space;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * Which hits of a ray are wanted.
 */
enum nurbsx_hits
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The one with the least t.
   */
  NURBSX_HITS_FIRST = 0,
  /**
   * Every one. An overlap gives two, at its ends.
   */
  NURBSX_HITS_ALL = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_hits nurbsx_hits;
#else
typedef int32_t nurbsx_hits;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * The basis in which polynomials are given.
 */
enum nurbsx_basis
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * Products of powers of the unknowns.
   */
  NURBSX_BASIS_POWER = 0,
  /**
   * The tensor Bernstein basis of the domain.
   */
  NURBSX_BASIS_BERNSTEIN = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_basis nurbsx_basis;
#else
typedef int32_t nurbsx_basis;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * What is known of a box of unknowns.
 */
enum nurbsx_certainty
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * It is proved to hold exactly one root.
   */
  NURBSX_CERTAINTY_UNIQUE = 0,
  /**
   * It is as small as was asked or as rounding allows, and may hold any number of roots.
   */
  NURBSX_CERTAINTY_POSSIBLE = 1,
  /**
   * The search ended before it was narrowed, as it does on a curve of roots.
   */
  NURBSX_CERTAINTY_UNRESOLVED = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_certainty nurbsx_certainty;
#else
typedef int32_t nurbsx_certainty;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * The kinds of characteristic point of two surfaces.
 */
enum nurbsx_characteristic
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The intersection meets a border, a seam or a pole.
   */
  NURBSX_CHARACTERISTIC_BORDER = 0,
  /**
   * A branch turns back along the given direction.
   */
  NURBSX_CHARACTERISTIC_TURNING = 1,
  /**
   * The surfaces have one normal line; the point is halfway between them.
   */
  NURBSX_CHARACTERISTIC_COLLINEAR = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_characteristic nurbsx_characteristic;
#else
typedef int32_t nurbsx_characteristic;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * How a box of an enclosure was proved.
 */
enum nurbsx_proof
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * By validated integration along a crossing.
   */
  NURBSX_PROOF_TRANSVERSAL = 0,
  /**
   * By validated integration along a tangent curve.
   */
  NURBSX_PROOF_TANGENTIAL = 1,
  /**
   * By subdivision, as around singular points and where contact holds only within the tolerance.
   */
  NURBSX_PROOF_SUBDIVISION = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_proof nurbsx_proof;
#else
typedef int32_t nurbsx_proof;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * A fact about a shape. Each is a list of doubles, which is empty where the fact does not apply.
 */
enum nurbsx_fact
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * When it was made, in seconds since 1970.
   */
  NURBSX_FACT_CREATED = 0,
  /**
   * 1 if its weights differ, else 0.
   */
  NURBSX_FACT_RATIONAL = 1,
  /**
   * A `nurbsx_class`.
   */
  NURBSX_FACT_CLASS = 2,
  /**
   * The largest distance of a sample from that fit.
   */
  NURBSX_FACT_DEVIATION = 3,
  /**
   * The degree in each parameter, or the total degree of an implicit surface.
   */
  NURBSX_FACT_DEGREE = 4,
  /**
   * For each parameter, the derivatives that the knots keep continuous; infinite where there is one span.
   */
  NURBSX_FACT_CONTINUITY = 5,
  /**
   * For each parameter, 1 if its two ends meet, else 0.
   */
  NURBSX_FACT_CLOSED = 6,
  /**
   * For each border that is a single point, the parameter that is held (0 or 1) and its value.
   */
  NURBSX_FACT_POLES = 7,
  /**
   * The creases of a surface, or the corners of a curve, in the same way.
   */
  NURBSX_FACT_CREASES = 8,
  /**
   * The first and last parameter of each range over which a curve is straight.
   */
  NURBSX_FACT_STRAIGHT_PATHS = 9,
  /**
   * An estimate of the greatest speed over the least; 1 is even.
   */
  NURBSX_FACT_UNEVENNESS = 10,
  /**
   * The lowest and highest corner of a box that holds it.
   */
  NURBSX_FACT_BOUNDS = 11,
  /**
   * An estimate of a curve's arc length.
   */
  NURBSX_FACT_LENGTH = 12,
  /**
   * An estimate of a surface's area.
   */
  NURBSX_FACT_AREA = 13,
  /**
   * Estimates of the least and greatest curvature; on a surface, of the principal curvatures.
   */
  NURBSX_FACT_CURVATURE = 14,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_fact nurbsx_fact;
#else
typedef int32_t nurbsx_fact;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * What a shape is, within a tolerance: an estimate, from fits to samples.
 */
enum nurbsx_class
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * None of the others.
   */
  NURBSX_CLASS_FREE_FORM = 0,
  /**
   * A part of a straight line.
   */
  NURBSX_CLASS_LINE = 1,
  /**
   * A part of a circle.
   */
  NURBSX_CLASS_CIRCLE = 2,
  /**
   * A part of a plane.
   */
  NURBSX_CLASS_PLANE = 3,
  /**
   * A part of a circular cylinder.
   */
  NURBSX_CLASS_CYLINDER = 4,
  /**
   * A part of a circular cone.
   */
  NURBSX_CLASS_CONE = 5,
  /**
   * A part of a sphere.
   */
  NURBSX_CLASS_SPHERE = 6,
  /**
   * A part of a torus.
   */
  NURBSX_CLASS_TORUS = 7,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_class nurbsx_class;
#else
typedef int32_t nurbsx_class;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * Why a box was left unresolved.
 */
enum nurbsx_reason
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The work budget ran out.
   */
  NURBSX_REASON_WORK = 0,
  /**
   * The memory budget ran out.
   */
  NURBSX_REASON_MEMORY = 1,
  /**
   * The call was cancelled, or its progress callback said to stop.
   */
  NURBSX_REASON_CANCEL = 2,
  /**
   * Rounding uses up the tolerance there.
   */
  NURBSX_REASON_PRECISION = 3,
  /**
   * What the shapes share there could not be read as points, curves or regions.
   */
  NURBSX_REASON_TOPOLOGY = 4,
  /**
   * A stored result does not say.
   */
  NURBSX_REASON_UNKNOWN = 5,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_reason nurbsx_reason;
#else
typedef int32_t nurbsx_reason;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * What the surface of a face was given as.
 */
enum nurbsx_surface_kind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * A plane.
   */
  NURBSX_SURFACE_PLANE = 0,
  /**
   * A circular cylinder.
   */
  NURBSX_SURFACE_CYLINDER = 1,
  /**
   * A circular cone.
   */
  NURBSX_SURFACE_CONE = 2,
  /**
   * A sphere.
   */
  NURBSX_SURFACE_SPHERE = 3,
  /**
   * A torus.
   */
  NURBSX_SURFACE_TORUS = 4,
  /**
   * A curve that is moved along a line.
   */
  NURBSX_SURFACE_EXTRUSION = 5,
  /**
   * A curve that is turned about an axis.
   */
  NURBSX_SURFACE_REVOLUTION = 6,
  /**
   * An offset, as a NURBS that approximates it.
   */
  NURBSX_SURFACE_OFFSET = 7,
  /**
   * Any other NURBS.
   */
  NURBSX_SURFACE_NURBS = 8,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_surface_kind nurbsx_surface_kind;
#else
typedef int32_t nurbsx_surface_kind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * Where a point is in a model.
 */
enum nurbsx_place
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * In no body.
   */
  NURBSX_PLACE_OUTSIDE = 0,
  /**
   * In a body, and further than the tolerance from its faces.
   */
  NURBSX_PLACE_INSIDE = 1,
  /**
   * Within the tolerance of a face, or in the gap at an edge.
   */
  NURBSX_PLACE_ON = 2,
  /**
   * A budget or a cancel has left it undecided, or the body contradicts itself there.
   */
  NURBSX_PLACE_UNRESOLVED = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_place nurbsx_place;
#else
typedef int32_t nurbsx_place;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * What a closest point is sought on.
 */
enum nurbsx_scope
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * All faces of all bodies.
   */
  NURBSX_SCOPE_MODEL = 0,
  /**
   * One face, with its edges.
   */
  NURBSX_SCOPE_FACE = 1,
  /**
   * One edge.
   */
  NURBSX_SCOPE_EDGE = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_scope nurbsx_scope;
#else
typedef int32_t nurbsx_scope;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * What a ray does at a hit.
 */
enum nurbsx_passage
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * It goes into a closed body, or through a face of an open one against its normal.
   */
  NURBSX_PASSAGE_ENTERS = 0,
  /**
   * It comes out, or goes through along the normal.
   */
  NURBSX_PASSAGE_LEAVES = 1,
  /**
   * It stays on the side that it is on.
   */
  NURBSX_PASSAGE_TOUCHES = 2,
  /**
   * A particle has no hit.
   */
  NURBSX_PASSAGE_NONE = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_passage nurbsx_passage;
#else
typedef int32_t nurbsx_passage;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * The least part of a body that has a point.
 */
enum nurbsx_stratum
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The inside of a face.
   */
  NURBSX_STRATUM_FACE = 0,
  /**
   * The inside of an edge.
   */
  NURBSX_STRATUM_EDGE = 1,
  /**
   * A vertex.
   */
  NURBSX_STRATUM_VERTEX = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_stratum nurbsx_stratum;
#else
typedef int32_t nurbsx_stratum;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * How two bodies are to each other.
 */
enum nurbsx_clash_kind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * Their faces meet, and they share no volume.
   */
  NURBSX_CLASH_TOUCHING = 0,
  /**
   * They share volume, or an open one passes through the other's faces.
   */
  NURBSX_CLASH_INTERFERING = 1,
  /**
   * The first has no point outside the second.
   */
  NURBSX_CLASH_CONTAINED = 2,
  /**
   * They are apart, by less than the clearance.
   */
  NURBSX_CLASH_CLOSE = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_clash_kind nurbsx_clash_kind;
#else
typedef int32_t nurbsx_clash_kind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * What a curve is, within the tolerance. `x` and `y` are its two axes.
 */
enum nurbsx_conic_kind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * None of the others.
   */
  NURBSX_CONIC_NONE = 0,
  /**
   * The points origin + t x. Its radii are 0.
   */
  NURBSX_CONIC_LINE = 1,
  /**
   * An ellipse whose radii are equal. Its range starts at 0.
   */
  NURBSX_CONIC_CIRCLE = 2,
  /**
   * The points origin + major cos(t) x + minor sin(t) y.
   */
  NURBSX_CONIC_ELLIPSE = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nurbsx_conic_kind nurbsx_conic_kind;
#else
typedef int32_t nurbsx_conic_kind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * Trimmed faces with their edges and vertices, placed in space. It cannot change, and may be used from any thread.
 */
typedef struct nurbsx_body nurbsx_body;

/**
 * Everything that the faces of two bodies share, and the pieces into which that cuts them. It cannot change, and
 * outlives its inputs. Of two values, the first is for the first body.
 */
typedef struct nurbsx_body_intersection nurbsx_body_intersection;

/**
 * The pairs of a model's bodies that are not clear of each other.
 */
typedef struct nurbsx_clashes nurbsx_clashes;

/**
 * Threads, backend, method, budgets and signals. Calls on several threads may share one, but not
 * while a setter runs. Wherever a call takes a context, null means one thread and the defaults.
 *
 * A process may fork while no call is running. In the child, calls run on the caller's thread until
 * `nurbsx_context_set_threads`, and a device that was open is absent until `nurbsx_context_set_backend`.
 */
typedef struct nurbsx_context nurbsx_context;

/**
 * A curve. Its shape cannot change, and it may be used from any thread.
 */
typedef struct nurbsx_curve nurbsx_curve;

/**
 * Boxes that are proved to hold every common point of two surfaces.
 */
typedef struct nurbsx_enclosure nurbsx_enclosure;

/**
 * A copy of what a body knows of one face.
 *
 * On a plane its parameters are x and y of its frame. On a cylinder, a cone, a sphere or a torus, u is the angle
 * about the frame's axis, and v the height or the angle from the equator. On any other they are those of its surface.
 */
typedef struct nurbsx_face nurbsx_face;

/**
 * A graph of shapes and of the intersections between them, and a list of calls on models.
 * Any number of threads may use it.
 */
typedef struct nurbsx_journal nurbsx_journal;

/**
 * What is known of one shape.
 */
typedef struct nurbsx_knowledge nurbsx_knowledge;

/**
 * The triangles of a body, where it is placed.
 */
typedef struct nurbsx_mesh nurbsx_mesh;

/**
 * Placed bodies, of a file or of a host, for queries. It cannot change, and may be used from any thread.
 *
 * In each query, a null tolerance is 10^-6 of each body's size, and the budgets hold for each point or ray. With a
 * null context, a query of one point or ray allocates nothing once the faces near it are prepared.
 */
typedef struct nurbsx_model nurbsx_model;

/**
 * What the bodies of one model share with those of another, pair after pair.
 */
typedef struct nurbsx_model_intersection nurbsx_model_intersection;

/**
 * The pairs of two lists of surfaces that meet or are unresolved, sorted by their indices.
 */
typedef struct nurbsx_pairs nurbsx_pairs;

/**
 * Everything that two shapes share. It cannot change, and outlives its inputs.
 *
 * Parameters come in pairs; on a curve the second of a pair is zero.
 */
typedef struct nurbsx_result nurbsx_result;

/**
 * The section of a model by one plane: loops of curves, body after body.
 */
typedef struct nurbsx_slice nurbsx_slice;

/**
 * A NURBS surface, a Gregory patch or an implicit surface. Its shape cannot change, and it may be used from any thread.
 */
typedef struct nurbsx_surface nurbsx_surface;

/**
 * The one distance, in model units, within which shapes touch and results are right.
 */
typedef struct nurbsx_tolerance nurbsx_tolerance;

/**
 * Is told the share of a call that is done, from 0 to 1, on the thread that made the call.
 * Returning zero stops that call, which then returns what it has. It must not throw or jump out.
 */
typedef int32_t (*nurbsx_progress)(double share, void *user_data);

/**
 * A NURBS curve or surface in the host's own arrays. Zero all of it, then set what applies.
 *
 * In each pair the first entry is for u and the second for v; a curve uses only the first.
 * Coordinate k of point (i, j) is `points[i * point_stride[0] + j * point_stride[1] + k * coordinate_stride]`.
 * Strides count doubles and may be negative.
 */
typedef struct nurbsx_descriptor {
  /**
   * `sizeof(nurbsx_descriptor)`.
   */
  int64_t size;
  /**
   * 2 or 3; in two dimensions z is zero.
   */
  int32_t dimension;
  /**
   * A `nurbsx_weight_form`.
   */
  int32_t weight_form;
  /**
   * From 1 to 32.
   */
  int32_t degree[2];
  /**
   * A `nurbsx_knot_form`.
   */
  int32_t knot_form[2];
  /**
   * The number of control points.
   */
  int64_t point_count[2];
  /**
   * The number of values in `knots`.
   */
  int64_t knot_count[2];
  /**
   * Rising, and clamped or not. An inner one may be repeated more often than the degree if the shape is
   * continuous there.
   */
  const double *knots[2];
  /**
   * One for each knot, in the distinct and the periodic form.
   */
  const int32_t *multiplicities[2];
  /**
   * The control points.
   */
  const double *points;
  /**
   * If all are zero, the points are packed with v running fastest.
   */
  int64_t point_stride[2];
  /**
   * Zero means 1.
   */
  int64_t coordinate_stride;
  /**
   * Positive weights, in the separate form.
   */
  const double *weights;
  /**
   * If all are zero, the weights are packed with v running fastest.
   */
  int64_t weight_stride[2];
  /**
   * The part to use: from and to in u, then in v. A pair of zeros means all of that parameter.
   * It may reach past the knots by 1.4e-8 of their range, and then ends where they do.
   */
  double domain[4];
} nurbsx_descriptor;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Builds a body from the host's faces, on the context's threads.
 *
 * - Vertex i is at `points[3i..]`.
 * - Edge i is the whole of `curves[i]`, from vertex `edge_vertices[2i]` to `edge_vertices[2i + 1]`. If
 *   `edge_vertices` is null, the vertices are derived.
 * - A coedge is one use of an edge by a loop. Coedge i runs along edge `coedge_edges[i]`, forwards if
 *   `coedge_senses[i]` is 1 and backwards if it is 0. `paths[i]` is its parameter curve, with x and y as u and v.
 *   That only chooses the sheet where a surface passes a place twice; `paths` and any of its entries may be null.
 * - Loop i has the coedges from `loop_ends[i - 1]`, or 0, up to `loop_ends[i]`, head to tail.
 * - Face i is on the NURBS `surfaces[i]`, and has the loops from `face_ends[i - 1]`, or 0, up to `face_ends[i]`.
 *   Its normal is the surface's if `senses[i]` is 1. Seen against that normal, it is on the left of each loop.
 *   Where no loop ends it, it reaches to the surface's borders. Seams and poles need no edge.
 *
 * Null senses are all 1, and `face_ends` may be null if there is no loop. Free edges that lie along each other
 * are sewn, within `sewing` or, if that is null, 10^-4 of the body's size. Faces are turned to agree with their
 * neighbours, and outwards if the body is closed. Faces keep their numbers; so do edges and vertices unless any are sewn.
 */
nurbsx_status nurbsx_body_build(const struct nurbsx_context *context,
                                int64_t vertex_count,
                                const double *points,
                                int64_t edge_count,
                                const struct nurbsx_curve *const *curves,
                                const int64_t *edge_vertices,
                                int64_t coedge_count,
                                const int64_t *coedge_edges,
                                const int32_t *coedge_senses,
                                const struct nurbsx_curve *const *paths,
                                int64_t loop_count,
                                const int64_t *loop_ends,
                                int64_t face_count,
                                const struct nurbsx_surface *const *surfaces,
                                const int32_t *senses,
                                const int64_t *face_ends,
                                const struct nurbsx_tolerance *sewing,
                                struct nurbsx_body **body_out);

/**
 * Makes the same body, moved as the world's frame is onto `frame`. The two share their faces.
 */
nurbsx_status nurbsx_body_placed(const struct nurbsx_body *body, const double *frame, struct nurbsx_body **body_out);

/**
 * Makes the same body under another name, which is in UTF-8.
 */
nurbsx_status nurbsx_body_named(const struct nurbsx_body *body, const char *name, struct nurbsx_body **body_out);

/**
 * Frees a body. Models that have it stay valid.
 */
void nurbsx_body_free(struct nurbsx_body *body);

/**
 * Counts the bytes of the body's name, with its zero, and unless `name` is null writes them. It may be empty.
 */
nurbsx_status nurbsx_body_get_name(const struct nurbsx_body *body, int64_t capacity, int64_t *length_out, char *name);

/**
 * Writes the area, the volume and the centroid, and to `errors` an estimate of the error of each: 3 doubles.
 *
 * Only a body that is closed and oriented has a volume. Any other gets 0, and the centroid of its area.
 */
nurbsx_status nurbsx_body_get_measures(const struct nurbsx_body *body,
                                       double *area_out,
                                       double *volume_out,
                                       double *centroid,
                                       double *errors,
                                       int32_t *has_volume_out);

/**
 * Writes the lowest and then the highest corner of the least box along the axes. It is an estimate, within
 * the body's gaps and 10^-8 of its size.
 */
nurbsx_status nurbsx_body_get_bounds(const struct nurbsx_body *body, double *bounds);

/**
 * Says whether the body has no free edge, and whether the normals of neighbouring faces agree. Writes up to
 * `NURBSX_WIDEST_GAPS` edges with their gaps, the widest first.
 */
nurbsx_status nurbsx_body_get_report(const struct nurbsx_body *body,
                                     int32_t *is_closed_out,
                                     int32_t *is_oriented_out,
                                     int64_t *gap_count_out,
                                     int64_t *edges,
                                     double *gaps);

/**
 * Counts the free edges, which an odd number of faces use, and unless `edges` is null writes their numbers, rising.
 */
nurbsx_status nurbsx_body_find_free_edges(const struct nurbsx_body *body,
                                          int64_t capacity,
                                          int64_t *count_out,
                                          int64_t *edges);

/**
 * The same for the faces whose sense was turned when the body was built.
 */
nurbsx_status nurbsx_body_find_turned_faces(const struct nurbsx_body *body,
                                            int64_t capacity,
                                            int64_t *count_out,
                                            int64_t *faces);

/**
 * Finds boxes that hold all common roots of polynomials in 1 to 6 unknowns, within `domain`, which
 * has the least and greatest value of each unknown. The boxes are sorted, and about as narrow as
 * `resolution` where rounding allows.
 *
 * `degrees` has, for each equation, its degree in each unknown. `coefficients` has those of one
 * equation after the other in a `nurbsx_basis`, with the last unknown's index running fastest.
 * For each box it writes 2 doubles an unknown to `ranges`, and a `nurbsx_certainty`. `count_out` is
 * written also when `capacity` is too small.
 */
nurbsx_status nurbsx_system_solve(const struct nurbsx_context *context,
                                  int32_t unknown_count,
                                  int32_t equation_count,
                                  int32_t basis,
                                  const int32_t *degrees,
                                  const double *coefficients,
                                  const double *domain,
                                  double resolution,
                                  int64_t capacity,
                                  int64_t *count_out,
                                  double *ranges,
                                  int32_t *certainties);

/**
 * Finds the border points of two surfaces, their turning points along `direction`, a pair in the
 * first one's parameters, and their collinear normal points at which they are at most `distance` apart.
 *
 * For each it writes 3 doubles to `xyz`, 2 to `a`, 2 to `b`, and a `nurbsx_characteristic`. For each
 * box in which more may lie, it writes 8 doubles to `unresolved`: the lowest and the highest pair of
 * parameters on the first surface, then on the second. `counts` gets the number of points and that of
 * boxes, also when `capacity` is too small for either.
 */
nurbsx_status nurbsx_surface_surface_characterise(const struct nurbsx_context *context,
                                                  const struct nurbsx_surface *first,
                                                  const struct nurbsx_surface *second,
                                                  const double *direction,
                                                  double distance,
                                                  const struct nurbsx_tolerance *tolerance,
                                                  int64_t capacity,
                                                  int64_t *counts,
                                                  double *xyz,
                                                  double *a,
                                                  double *b,
                                                  int32_t *kinds,
                                                  double *unresolved);

/**
 * Encloses the exact intersection of two surfaces, given their `result` at this tolerance. No box's
 * diagonal is longer than `width`; zero means 1% of the size of the two. `NURBSX_PARTIAL` says that
 * a budget or a cancel left some boxes wider; they still hold everything.
 */
nurbsx_status nurbsx_surface_surface_enclose(const struct nurbsx_context *context,
                                             const struct nurbsx_surface *a,
                                             const struct nurbsx_surface *b,
                                             const struct nurbsx_result *result,
                                             const struct nurbsx_tolerance *tolerance,
                                             double width,
                                             struct nurbsx_enclosure **enclosure_out);

/**
 * Frees an enclosure.
 */
void nurbsx_enclosure_free(struct nurbsx_enclosure *enclosure);

/**
 * Counts the boxes, and the places at which the integration stopped because it became singular.
 */
nurbsx_status nurbsx_enclosure_count(const struct nurbsx_enclosure *enclosure,
                                     int64_t *box_count_out,
                                     int64_t *stop_count_out);

/**
 * Copies the boxes, the chain of each branch in order and then those from subdivision. For each it
 * writes the lowest and the highest corner, 6 doubles to `xyz`, 4 to `a` and 4 to `b`, and a `nurbsx_proof`.
 */
nurbsx_status nurbsx_enclosure_copy_boxes(const struct nurbsx_enclosure *enclosure,
                                          int64_t capacity,
                                          double *xyz,
                                          double *a,
                                          double *b,
                                          int32_t *proofs);

/**
 * Copies the stops: for each, 3 doubles to `xyz`, 2 to `a` and 2 to `b`.
 */
nurbsx_status nurbsx_enclosure_copy_stops(const struct nurbsx_enclosure *enclosure,
                                          int64_t capacity,
                                          double *xyz,
                                          double *a,
                                          double *b);

/**
 * Writes 5 proved bounds on the lengths of a NURBS surface's derivatives: by u, v, uu, uv and vv.
 */
nurbsx_status nurbsx_surface_bound_derivatives(const struct nurbsx_surface *surface, double *bounds);

/**
 * Bounds how far, in all, the points of some surfaces move when no parameter changes by more than
 * `parameter_bound`. `bounds` has those 5 values for each surface.
 */
nurbsx_status nurbsx_bound_to_model_space(int32_t surface_count,
                                          const double *bounds,
                                          double parameter_bound,
                                          double *model_bound_out);

/**
 * The inverse: a change of parameters that moves the points by at most `model_bound` in all.
 */
nurbsx_status nurbsx_bound_to_parameter_space(int32_t surface_count,
                                              const double *bounds,
                                              double model_bound,
                                              double *parameter_bound_out);

/**
 * Measures and bounds the gap along anyone's intersection curve of two surfaces. `path_a` and `path_b`
 * are its curves in their parameters, with u and v as x and y; `curve` is the one in space, or null.
 * All share their parameter.
 *
 * The gap is the larger distance of `curve` from the two surfaces, or without one the distance between
 * those. It writes the largest gap among samples, with its parameter and point, and a proved upper bound.
 */
nurbsx_status nurbsx_surface_surface_verify(const struct nurbsx_context *context,
                                            const struct nurbsx_surface *a,
                                            const struct nurbsx_surface *b,
                                            const struct nurbsx_curve *path_a,
                                            const struct nurbsx_curve *path_b,
                                            const struct nurbsx_curve *curve,
                                            const struct nurbsx_tolerance *tolerance,
                                            double *measured_out,
                                            double *t_out,
                                            double *xyz,
                                            double *bound_out);

/**
 * Finds everything that the faces of two bodies share, as one graph, and the pieces into which that cuts them.
 *
 * Here and in the other calls that hold a body against something, a null tolerance is 10^-6 of the larger body's
 * size, and the budgets hold for each pair of faces.
 */
nurbsx_status nurbsx_body_body_intersect(const struct nurbsx_context *context,
                                         const struct nurbsx_body *a,
                                         const struct nurbsx_body *b,
                                         const struct nurbsx_tolerance *tolerance,
                                         struct nurbsx_body_intersection **intersection_out);

/**
 * Finds what faces of one body share besides their common edges and vertices, which is nothing on a sound one.
 * There are no pieces.
 */
nurbsx_status nurbsx_body_self_intersect(const struct nurbsx_context *context,
                                         const struct nurbsx_body *body,
                                         const struct nurbsx_tolerance *tolerance,
                                         struct nurbsx_body_intersection **intersection_out);

/**
 * Intersects a body with a NURBS surface, which counts as a second body of one face whose edges are its borders.
 */
nurbsx_status nurbsx_body_surface_intersect(const struct nurbsx_context *context,
                                            const struct nurbsx_body *body,
                                            const struct nurbsx_surface *surface,
                                            const struct nurbsx_tolerance *tolerance,
                                            struct nurbsx_body_intersection **intersection_out);

/**
 * Finds the points and stretches of a curve that are on the faces of a body, by rising parameter.
 *
 * For each it writes the curve's parameters at its two ends to `ranges`, which are equal for a point; its face,
 * which at an edge is one of those that meet there; and the parameters of both ends on that face, 4 doubles.
 * `count_out` is written also when `capacity` is too small. If all three arrays are null, it only counts.
 */
nurbsx_status nurbsx_body_curve_intersect(const struct nurbsx_context *context,
                                          const struct nurbsx_body *body,
                                          const struct nurbsx_curve *curve,
                                          const struct nurbsx_tolerance *tolerance,
                                          int64_t capacity,
                                          int64_t *count_out,
                                          double *ranges,
                                          int64_t *faces,
                                          double *parameters);

/**
 * Intersects each body of `a` with each of `b`. It keeps the pairs that meet or are left unresolved, sorted.
 */
nurbsx_status nurbsx_model_model_intersect(const struct nurbsx_context *context,
                                           const struct nurbsx_model *a,
                                           const struct nurbsx_model *b,
                                           const struct nurbsx_tolerance *tolerance,
                                           struct nurbsx_model_intersection **pairs_out);

/**
 * Frees the pairs. The intersections that were taken from them stay valid.
 */
void nurbsx_model_intersection_free(struct nurbsx_model_intersection *pairs);

/**
 * Counts the pairs.
 */
nurbsx_status nurbsx_model_intersection_count(const struct nurbsx_model_intersection *pairs, int64_t *count_out);

/**
 * Writes the numbers of a pair's two bodies in their models, and makes a handle of what they share.
 */
nurbsx_status nurbsx_model_intersection_get(const struct nurbsx_model_intersection *pairs,
                                            int64_t pair,
                                            int64_t *bodies,
                                            struct nurbsx_body_intersection **intersection_out);

/**
 * Finds the pairs of a model's bodies that touch or share volume; with a `clearance` above 0, also those that
 * are closer than it.
 */
nurbsx_status nurbsx_model_clash(const struct nurbsx_context *context,
                                 const struct nurbsx_model *model,
                                 double clearance,
                                 const struct nurbsx_tolerance *tolerance,
                                 struct nurbsx_clashes **clashes_out);

/**
 * Frees the clashes.
 */
void nurbsx_clashes_free(struct nurbsx_clashes *clashes);

/**
 * Counts the clashes.
 */
nurbsx_status nurbsx_clashes_count(const struct nurbsx_clashes *clashes, int64_t *count_out);

/**
 * Copies the clashes. For each it writes 2 `bodies`, the inner one first if it is contained and else the lower;
 * a `nurbsx_clash_kind`; a point of each body (6 doubles); and the distance of those.
 *
 * The points are the nearest two if the bodies are close, and else one point that both have. `unresolved` is 1
 * where the kind is only the least that is known: those bodies may share more, or be apart.
 */
nurbsx_status nurbsx_clashes_copy(const struct nurbsx_clashes *clashes,
                                  int64_t capacity,
                                  int64_t *bodies,
                                  int32_t *kinds,
                                  double *xyz,
                                  double *distances,
                                  int32_t *unresolved);

/**
 * Finds the line, circle or ellipse that a branch is, within the tolerance of its call.
 *
 * It writes a `nurbsx_conic_kind`; the start of a line or the centre, 3 doubles; two unit axes, 6; the major and
 * the minor radius; and the parameters at the branch's start and end, which rise, by 2 pi round a whole loop.
 * `error_bound_out` is a proved bound on the distance between that part and the branch's B-spline in space, both
 * ways and between their ends. With the branch's own bound it adds up to at most the tolerance. With
 * `NURBSX_CONIC_NONE` all are 0. The conic is found anew at each call.
 */
nurbsx_status nurbsx_result_get_conic(const struct nurbsx_result *result,
                                      int64_t branch,
                                      int32_t *kind_out,
                                      double *origin,
                                      double *axes,
                                      double *radii,
                                      double *range,
                                      double *error_bound_out);

/**
 * As `nurbsx_result_get_conic`, for a branch of two bodies. Its gap stands for its bound, unless that is wider
 * than the tolerance.
 */
nurbsx_status nurbsx_body_intersection_get_conic(const struct nurbsx_body_intersection *intersection,
                                                 int64_t branch,
                                                 int32_t *kind_out,
                                                 double *origin,
                                                 double *axes,
                                                 double *radii,
                                                 double *range,
                                                 double *error_bound_out);

/**
 * As `nurbsx_result_get_conic`, for a curve of a slice's loop.
 */
nurbsx_status nurbsx_slice_get_conic(const struct nurbsx_slice *slice,
                                     int64_t loop,
                                     int64_t curve,
                                     int32_t *kind_out,
                                     double *origin,
                                     double *axes,
                                     double *radii,
                                     double *range,
                                     double *error_bound_out);

/**
 * Makes a tolerance of a positive `distance`.
 */
nurbsx_status nurbsx_tolerance_create(double distance, struct nurbsx_tolerance **tolerance_out);

/**
 * Frees a tolerance.
 */
void nurbsx_tolerance_free(struct nurbsx_tolerance *tolerance);

/**
 * Makes a context with the defaults. It starts no thread and opens no device.
 */
nurbsx_status nurbsx_context_create(struct nurbsx_context **context_out);

/**
 * Frees a context, and returns when its threads have ended. No call may be using it.
 */
void nurbsx_context_free(struct nurbsx_context *context);

/**
 * Starts a pool of `threads` threads, or of one a core for 0. With 1, calls run on the caller's
 * thread. Results have the same bits at any number.
 */
nurbsx_status nurbsx_context_set_threads(struct nurbsx_context *context, int32_t threads);

/**
 * Chooses a `nurbsx_backend`. `NURBSX_BACKEND_GPU` opens the device now, and fails if there is none.
 * If that device is lost, the call that meets this fails, and the next one opens the device anew.
 */
nurbsx_status nurbsx_context_set_backend(struct nurbsx_context *context, int32_t backend);

/**
 * Chooses the device, as `nurbsx_device_get` numbers them. The default is 0, the best.
 */
nurbsx_status nurbsx_context_set_device(struct nurbsx_context *context, int32_t device);

/**
 * Chooses a `nurbsx_method`.
 */
nurbsx_status nurbsx_context_set_method(struct nurbsx_context *context, int32_t method);

/**
 * Sets the least number of cells along each parameter for `NURBSX_METHOD_SUBDIVISION`, up to 4096.
 * The default is 1024.
 */
nurbsx_status nurbsx_context_set_resolution(struct nurbsx_context *context, int32_t resolution);

/**
 * Limits the work on one pair of shapes. A unit is about one test of two small cells; the default
 * is 10^8. What is left undone comes back as unresolved, with `NURBSX_PARTIAL`.
 */
nurbsx_status nurbsx_context_set_work_budget(struct nurbsx_context *context, int64_t units);

/**
 * Limits the bytes that are held for one pair of shapes, in the same way. The default is 4 GiB.
 */
nurbsx_status nurbsx_context_set_memory_budget(struct nurbsx_context *context, int64_t bytes);

/**
 * Sets the progress callback, or removes it if `callback` is null. nurbsx only passes `user_data` on.
 */
nurbsx_status nurbsx_context_set_progress(struct nurbsx_context *context, nurbsx_progress callback, void *user_data);

/**
 * Makes running and later calls with this context stop and return what they have, until
 * `nurbsx_context_resume`. It may be called from any thread.
 */
nurbsx_status nurbsx_context_cancel(const struct nurbsx_context *context);

/**
 * Undoes `nurbsx_context_cancel`.
 */
nurbsx_status nurbsx_context_resume(const struct nurbsx_context *context);

/**
 * Counts the Vulkan devices. There are none without Vulkan, or in a build without the GPU backend.
 */
nurbsx_status nurbsx_device_count(int32_t *count_out);

/**
 * Describes a device; they are sorted best first. A name has at most 256 bytes with its zero.
 */
nurbsx_status nurbsx_device_get(int32_t device, int64_t capacity, char *name, int32_t *is_hardware_out);

/**
 * Counts the faces, the edges and the vertices of a body.
 */
nurbsx_status nurbsx_body_count(const struct nurbsx_body *body,
                                int64_t *face_count_out,
                                int64_t *edge_count_out,
                                int64_t *vertex_count_out);

/**
 * Writes the point of a vertex.
 */
nurbsx_status nurbsx_body_get_vertex(const struct nurbsx_body *body, int64_t vertex, double *xyz);

/**
 * Describes an edge: the vertices at its start and its end, its gap, and its entity in a file or else 0.
 * The gap is its widest distance from its faces and vertices, estimated from samples.
 */
nurbsx_status nurbsx_body_get_edge(const struct nurbsx_body *body,
                                   int64_t edge,
                                   int64_t *vertices,
                                   double *gap_out,
                                   int64_t *entity_out);

/**
 * Makes a handle of an edge's curve in space.
 */
nurbsx_status nurbsx_body_get_edge_curve(const struct nurbsx_body *body, int64_t edge, struct nurbsx_curve **curve_out);

/**
 * Counts the faces that use an edge and, unless `faces` is null, writes their numbers, rising. A face whose
 * seam it is comes twice.
 */
nurbsx_status nurbsx_body_find_faces_of_edge(const struct nurbsx_body *body,
                                             int64_t edge,
                                             int64_t capacity,
                                             int64_t *count_out,
                                             int64_t *faces);

/**
 * Writes the derivatives of a face by its parameters, in the order of `nurbsx_surface_evaluate`.
 */
nurbsx_status nurbsx_body_face_derivatives(const struct nurbsx_body *body,
                                           int64_t face,
                                           double u,
                                           double v,
                                           int32_t order,
                                           double *xyz);

/**
 * Makes a handle of one face.
 */
nurbsx_status nurbsx_body_get_face(const struct nurbsx_body *body, int64_t face, struct nurbsx_face **face_out);

/**
 * Frees a face.
 */
void nurbsx_face_free(struct nurbsx_face *face);

/**
 * Describes a face: its `nurbsx_surface_kind`, 1 if its normal is the surface's and else 0, the first and last
 * u and v (4 doubles, which may run on over a seam), and its entity in a file or else 0.
 *
 * Of a plane, a cylinder, a cone, a sphere or a torus, it writes the `frame`; of any other, 9 zeros. The 2 `radii`
 * of a cylinder or a cone are that at the frame's origin and its growth with the height. Those of a sphere or a
 * torus are the major and the minor one; the major one is 0 for a sphere, and negative for the inside of a spindle.
 */
nurbsx_status nurbsx_face_get(const struct nurbsx_face *face,
                              int32_t *kind_out,
                              int32_t *sense_out,
                              double *domain,
                              int64_t *entity_out,
                              double *frame,
                              double *radii);

/**
 * Makes a handle of an exact NURBS that holds the face. Where a parameter of the face is an angle, the two
 * agree at the knots.
 */
nurbsx_status nurbsx_face_get_surface(const struct nurbsx_face *face, struct nurbsx_surface **surface_out);

/**
 * Counts a face's loops and all their coedges, and its contours and all their paths.
 *
 * Loops are its boundary in space. Contours are its whole boundary in the parameters, which also runs along
 * seams and poles; a path is one parameter curve of those.
 */
nurbsx_status nurbsx_face_count(const struct nurbsx_face *face,
                                int64_t *loop_count_out,
                                int64_t *coedge_count_out,
                                int64_t *contour_count_out,
                                int64_t *path_count_out);

/**
 * Copies the loops, as `nurbsx_body_build` takes them. `capacity` counts coedges.
 */
nurbsx_status nurbsx_face_copy_loops(const struct nurbsx_face *face,
                                     int64_t capacity,
                                     int64_t *ends,
                                     int64_t *edges,
                                     int32_t *senses);

/**
 * The same for the contours, which have the face on their left in the parameters, whatever its sense. `capacity`
 * counts paths. The edge is -1 along a derived seam, along a pole, or over the gap at a vertex.
 */
nurbsx_status nurbsx_face_copy_contours(const struct nurbsx_face *face,
                                        int64_t capacity,
                                        int64_t *ends,
                                        int64_t *edges,
                                        int32_t *senses);

/**
 * Makes the curve of a path, on the parameter of its edge's curve. Its x and y are u and v.
 */
nurbsx_status nurbsx_face_get_path(const struct nurbsx_face *face, int64_t path, struct nurbsx_curve **curve_out);

/**
 * Makes the surface on which the sum of `count` terms c x^i y^j z^k vanishes, of total degree at most 8.
 * `powers` has i, j and k of each term. `bounds` is the lowest and highest corner of a box to which
 * the surface is limited, or null.
 *
 * An implicit surface has no parameters: results have zeros for them, and it cannot be evaluated.
 * Its normal is the gradient.
 */
nurbsx_status nurbsx_surface_create_implicit(int64_t count,
                                             const int32_t *powers,
                                             const double *coefficients,
                                             const double *bounds,
                                             struct nurbsx_surface **surface_out);

/**
 * Makes the frame's xy plane as an implicit surface, unbounded if `bounds` is null.
 */
nurbsx_status nurbsx_surface_create_implicit_plane(const double *frame,
                                                   const double *bounds,
                                                   struct nurbsx_surface **surface_out);

/**
 * Makes the quadric with the 10 coefficients of xx, yy, zz, xy, yz, zx, x, y, z and 1 in the frame's
 * coordinates. `bounds` is in the world's.
 */
nurbsx_status nurbsx_surface_create_implicit_quadric(const double *frame,
                                                     const double *coefficients,
                                                     const double *bounds,
                                                     struct nurbsx_surface **surface_out);

/**
 * Makes the ring torus about the frame's axis as an implicit surface.
 */
nurbsx_status nurbsx_surface_create_implicit_torus(const double *frame,
                                                   double major_radius,
                                                   double minor_radius,
                                                   struct nurbsx_surface **surface_out);

/**
 * Finds the points and overlaps of two curves, sorted along the first.
 */
nurbsx_status nurbsx_curve_curve_intersect(const struct nurbsx_context *context,
                                           const struct nurbsx_curve *a,
                                           const struct nurbsx_curve *b,
                                           const struct nurbsx_tolerance *tolerance,
                                           struct nurbsx_result **result_out);

/**
 * Finds the points and overlaps of a curve and a surface, sorted along the curve.
 */
nurbsx_status nurbsx_curve_surface_intersect(const struct nurbsx_context *context,
                                             const struct nurbsx_curve *a,
                                             const struct nurbsx_surface *b,
                                             const struct nurbsx_tolerance *tolerance,
                                             struct nurbsx_result **result_out);

/**
 * The same with the surface as `a`. The result is still sorted along the curve.
 */
nurbsx_status nurbsx_surface_curve_intersect(const struct nurbsx_context *context,
                                             const struct nurbsx_surface *a,
                                             const struct nurbsx_curve *b,
                                             const struct nurbsx_tolerance *tolerance,
                                             struct nurbsx_result **result_out);

/**
 * Finds the points, branches and regions that two surfaces share.
 */
nurbsx_status nurbsx_surface_surface_intersect(const struct nurbsx_context *context,
                                               const struct nurbsx_surface *a,
                                               const struct nurbsx_surface *b,
                                               const struct nurbsx_tolerance *tolerance,
                                               struct nurbsx_result **result_out);

/**
 * Finds where a curve meets itself; both sets of parameters are on it. Seams and cusps are not reported.
 */
nurbsx_status nurbsx_curve_self_intersect(const struct nurbsx_context *context,
                                          const struct nurbsx_curve *a,
                                          const struct nurbsx_tolerance *tolerance,
                                          struct nurbsx_result **result_out);

/**
 * Finds where a surface meets itself; both sets of parameters are on it. Seams and poles are not reported.
 */
nurbsx_status nurbsx_surface_self_intersect(const struct nurbsx_context *context,
                                            const struct nurbsx_surface *a,
                                            const struct nurbsx_tolerance *tolerance,
                                            struct nurbsx_result **result_out);

/**
 * Intersects a curve with each of `count` curves, on the context's threads. `results` gets a
 * handle for each, to be freed one by one. The status is `NURBSX_PARTIAL` if any of them is partial.
 */
nurbsx_status nurbsx_curve_curve_intersect_batch(const struct nurbsx_context *context,
                                                 const struct nurbsx_curve *a,
                                                 int64_t count,
                                                 const struct nurbsx_curve *const *b,
                                                 const struct nurbsx_tolerance *tolerance,
                                                 struct nurbsx_result **results);

/**
 * Intersects a curve with each of `count` surfaces, in the same way.
 */
nurbsx_status nurbsx_curve_surface_intersect_batch(const struct nurbsx_context *context,
                                                   const struct nurbsx_curve *a,
                                                   int64_t count,
                                                   const struct nurbsx_surface *const *b,
                                                   const struct nurbsx_tolerance *tolerance,
                                                   struct nurbsx_result **results);

/**
 * Intersects a surface with each of `count` curves, in the same way.
 */
nurbsx_status nurbsx_surface_curve_intersect_batch(const struct nurbsx_context *context,
                                                   const struct nurbsx_surface *a,
                                                   int64_t count,
                                                   const struct nurbsx_curve *const *b,
                                                   const struct nurbsx_tolerance *tolerance,
                                                   struct nurbsx_result **results);

/**
 * Intersects a surface with each of `count` surfaces, in the same way.
 */
nurbsx_status nurbsx_surface_surface_intersect_batch(const struct nurbsx_context *context,
                                                     const struct nurbsx_surface *a,
                                                     int64_t count,
                                                     const struct nurbsx_surface *const *b,
                                                     const struct nurbsx_tolerance *tolerance,
                                                     struct nurbsx_result **results);

/**
 * Intersects a parametric surface with the planes that are `heights` from the origin along `normal`,
 * in the same way. The planes have no parameters in the results.
 */
nurbsx_status nurbsx_surface_cut_sections(const struct nurbsx_context *context,
                                          const struct nurbsx_surface *surface,
                                          const double *normal,
                                          int64_t count,
                                          const double *heights,
                                          const struct nurbsx_tolerance *tolerance,
                                          struct nurbsx_result **results);

/**
 * Makes an empty journal.
 */
nurbsx_status nurbsx_journal_create(struct nurbsx_journal **journal_out);

/**
 * Reads a journal. The message for a file that is cut off, damaged or newer says which.
 */
nurbsx_status nurbsx_journal_open(const char *path, struct nurbsx_journal **journal_out);

/**
 * Frees a journal. A context that has it keeps recording until it is given another, or null.
 */
void nurbsx_journal_free(struct nurbsx_journal *journal);

/**
 * Has every intersection and every query of a model recorded in `journal`, or in none if
 * that is null, as it is at first.
 */
nurbsx_status nurbsx_context_set_journal(struct nurbsx_context *context, const struct nurbsx_journal *journal);

/**
 * Writes the journal, all or nothing. A file that is there is replaced only if it is a journal that
 * this release can read.
 */
nurbsx_status nurbsx_journal_save(const struct nurbsx_journal *journal, const char *path);

/**
 * The same, but the records go after those that the file has.
 */
nurbsx_status nurbsx_journal_append(const struct nurbsx_journal *journal, const char *path);

/**
 * Forgets all records, shapes and queries.
 */
nurbsx_status nurbsx_journal_clear(const struct nurbsx_journal *journal);

/**
 * Counts the records, which are numbered in the order in which their calls ended, and the shapes.
 */
nurbsx_status nurbsx_journal_count(const struct nurbsx_journal *journal,
                                   int64_t *record_count_out,
                                   int64_t *shape_count_out);

/**
 * Describes a record: the numbers of its two shapes, of which the second is -1 for a self-intersection,
 * its tolerance, `nurbsx_method` and resolution, and the name of the call, in at most 64 bytes.
 */
nurbsx_status nurbsx_journal_get_record(const struct nurbsx_journal *journal,
                                        int64_t record,
                                        int64_t name_capacity,
                                        int64_t *shapes,
                                        double *tolerance_out,
                                        int32_t *method_out,
                                        int32_t *resolution_out,
                                        char *call_name);

/**
 * Makes a copy of a record's result. The parameters of its parts are their incidence on the two shapes.
 */
nurbsx_status nurbsx_journal_get_result(const struct nurbsx_journal *journal,
                                        int64_t record,
                                        struct nurbsx_result **result_out);

/**
 * Writes 1 if the shape of this number is a curve, and 0 if it is a surface.
 */
nurbsx_status nurbsx_journal_is_curve(const struct nurbsx_journal *journal, int64_t shape, int32_t *is_curve_out);

/**
 * Makes a handle of the curve of this number.
 */
nurbsx_status nurbsx_journal_get_curve(const struct nurbsx_journal *journal,
                                       int64_t shape,
                                       struct nurbsx_curve **curve_out);

/**
 * The same for a surface.
 */
nurbsx_status nurbsx_journal_get_surface(const struct nurbsx_journal *journal,
                                         int64_t shape,
                                         struct nurbsx_surface **surface_out);

/**
 * Writes the number that a curve has in the journal, or -1.
 */
nurbsx_status nurbsx_journal_find_curve(const struct nurbsx_journal *journal,
                                        const struct nurbsx_curve *curve,
                                        int64_t *shape_out);

/**
 * The same for a surface.
 */
nurbsx_status nurbsx_journal_find_surface(const struct nurbsx_journal *journal,
                                          const struct nurbsx_surface *surface,
                                          int64_t *shape_out);

/**
 * Counts the records that a shape took part in and, unless `records` is null, writes their numbers.
 */
nurbsx_status nurbsx_journal_find_records_of(const struct nurbsx_journal *journal,
                                             int64_t shape,
                                             int64_t capacity,
                                             int64_t *count_out,
                                             int64_t *records);

/**
 * The same for the records with a point or a branch within `distance` of `point`.
 */
nurbsx_status nurbsx_journal_find_records_at(const struct nurbsx_journal *journal,
                                             const double *point,
                                             double distance,
                                             int64_t capacity,
                                             int64_t *count_out,
                                             int64_t *records);

/**
 * Computes a record again by its own method, at `tolerance` or, if that is null, at its own. With the
 * same tolerance, backend, budgets and release, the result has the same bits.
 */
nurbsx_status nurbsx_journal_replay(const struct nurbsx_context *context,
                                    const struct nurbsx_journal *journal,
                                    int64_t record,
                                    const struct nurbsx_tolerance *tolerance,
                                    struct nurbsx_result **result_out);

/**
 * Gives a curve a name in UTF-8 for journals, once.
 */
nurbsx_status nurbsx_curve_set_name(const struct nurbsx_curve *curve, const char *name);

/**
 * The same for a surface.
 */
nurbsx_status nurbsx_surface_set_name(const struct nurbsx_surface *surface, const char *name);

/**
 * Works out what is known of a curve. A null tolerance means 1e-9 of its size.
 */
nurbsx_status nurbsx_curve_describe(const struct nurbsx_curve *curve,
                                    const struct nurbsx_tolerance *tolerance,
                                    struct nurbsx_knowledge **knowledge_out);

/**
 * The same for a surface.
 */
nurbsx_status nurbsx_surface_describe(const struct nurbsx_surface *surface,
                                      const struct nurbsx_tolerance *tolerance,
                                      struct nurbsx_knowledge **knowledge_out);

/**
 * Frees knowledge.
 */
void nurbsx_knowledge_free(struct nurbsx_knowledge *knowledge);

/**
 * Writes the number of values of a `nurbsx_fact` and, unless `values` is null, those.
 */
nurbsx_status nurbsx_knowledge_get(const struct nurbsx_knowledge *knowledge,
                                   int32_t fact,
                                   int64_t capacity,
                                   int64_t *count_out,
                                   double *values);

/**
 * Writes the length of the shape's name with its zero and, unless `name` is null, that. It may be empty.
 */
nurbsx_status nurbsx_knowledge_get_name(const struct nurbsx_knowledge *knowledge,
                                        int64_t capacity,
                                        int64_t *length_out,
                                        char *name);

/**
 * The same for how it was made: "nurbs", "gregory", "implicit", or a constructor such as "sphere".
 */
nurbsx_status nurbsx_knowledge_get_origin(const struct nurbsx_knowledge *knowledge,
                                          int64_t capacity,
                                          int64_t *length_out,
                                          char *origin);

/**
 * Frees an intersection of bodies.
 */
void nurbsx_body_intersection_free(struct nurbsx_body_intersection *intersection);

/**
 * Counts the isolated points, the vertices, the branches, the pieces of each body (2 integers), and the unresolved
 * places. There are some of those exactly if the call returned `NURBSX_PARTIAL`.
 */
nurbsx_status nurbsx_body_intersection_count(const struct nurbsx_body_intersection *intersection,
                                             int64_t *point_count_out,
                                             int64_t *vertex_count_out,
                                             int64_t *branch_count_out,
                                             int64_t *piece_counts,
                                             int64_t *unresolved_count_out);

/**
 * Copies the isolated points. For each it writes 3 doubles, and what it is on of both bodies: 2 of `nurbsx_stratum`,
 * and the 2 numbers of those faces, edges or vertices.
 */
nurbsx_status nurbsx_body_intersection_copy_points(const struct nurbsx_body_intersection *intersection,
                                                   int64_t capacity,
                                                   double *xyz,
                                                   int32_t *strata,
                                                   int64_t *indices);

/**
 * The same for the vertices, which are the ends of the branches.
 */
nurbsx_status nurbsx_body_intersection_copy_vertices(const struct nurbsx_body_intersection *intersection,
                                                     int64_t capacity,
                                                     double *xyz,
                                                     int32_t *strata,
                                                     int64_t *indices);

/**
 * Describes a branch: its first and last vertex, a face of each body that has it, the edge of each body that it
 * lies on or else -1, its `nurbsx_contact`, and an estimate of its widest distance from both faces.
 *
 * A branch on an edge is an overlap. A transversal one runs along the first face's normal times the second's.
 */
nurbsx_status nurbsx_body_intersection_get_branch(const struct nurbsx_body_intersection *intersection,
                                                  int64_t branch,
                                                  int64_t *vertices,
                                                  int64_t *faces,
                                                  int64_t *edges,
                                                  int32_t *contact_out,
                                                  double *gap_out);

/**
 * Describes the B-spline of a branch in a `nurbsx_space`, as `nurbsx_result_get_spline` does. That in space ends
 * exactly at the branch's vertices. The other two are in the parameters of its faces, as `nurbsx_face` has them.
 */
nurbsx_status nurbsx_body_intersection_get_spline(const struct nurbsx_body_intersection *intersection,
                                                  int64_t branch,
                                                  int32_t space,
                                                  int32_t *degree_out,
                                                  int32_t *dimension_out,
                                                  int64_t *point_count_out);

/**
 * Copies that B-spline, as `nurbsx_result_copy_spline` does.
 */
nurbsx_status nurbsx_body_intersection_copy_spline(const struct nurbsx_body_intersection *intersection,
                                                   int64_t branch,
                                                   int32_t space,
                                                   int64_t capacity,
                                                   double *knots,
                                                   double *points);

/**
 * Makes a curve of that B-spline, on the branch's parameter. Coordinates past its dimension are zero.
 */
nurbsx_status nurbsx_body_intersection_branch_to_curve(const struct nurbsx_body_intersection *intersection,
                                                       int64_t branch,
                                                       int32_t space,
                                                       struct nurbsx_curve **curve_out);

/**
 * Describes a piece, which is one of the parts into which the branches cut a face. `side` is 0 for the first
 * body and 1 for the second. All faces have pieces, face after face.
 *
 * It writes the face; the piece's `nurbsx_place` in the other body; the face of that with which it coincides or
 * else -1, and 1 if their normals agree; a point of the piece with its parameters; and the number of its loops and
 * of all their stretches. A piece that is on the other body and coincides with no face is no wider than the
 * tolerance and the gaps.
 */
nurbsx_status nurbsx_body_intersection_get_piece(const struct nurbsx_body_intersection *intersection,
                                                 int32_t side,
                                                 int64_t piece,
                                                 int64_t *face_out,
                                                 int32_t *place_out,
                                                 int64_t *coincident_out,
                                                 int32_t *normals_agree_out,
                                                 double *xyz,
                                                 double *parameters,
                                                 int64_t *loop_count_out,
                                                 int64_t *stretch_count_out);

/**
 * Copies the loops of a piece. Loop i has the stretches from `ends[i - 1]`, or 0, up to `ends[i]`, head to tail,
 * with the piece on their left, seen against the face's normal. `capacity` counts stretches.
 *
 * A stretch is a part of an edge, a branch, or both. For each it writes the edge or -1; the parameters of the
 * edge's curve where the stretch starts and ends, 2 doubles; the branch or -1; and 1 if it runs the way that does.
 */
nurbsx_status nurbsx_body_intersection_copy_loops(const struct nurbsx_body_intersection *intersection,
                                                  int32_t side,
                                                  int64_t piece,
                                                  int64_t capacity,
                                                  int64_t *ends,
                                                  int64_t *edges,
                                                  double *ranges,
                                                  int64_t *branches,
                                                  int32_t *senses);

/**
 * Copies the places where faces may share more than is reported, or their pieces may be wrong. For each it writes
 * a face of both bodies, where -1 stands for any; the lowest and the highest corner of a box; and a `nurbsx_reason`.
 */
nurbsx_status nurbsx_body_intersection_copy_unresolved(const struct nurbsx_body_intersection *intersection,
                                                       int64_t capacity,
                                                       int64_t *faces,
                                                       double *bounds,
                                                       int32_t *reasons);

/**
 * Makes a mesh without cracks, on the context's threads. That of a closed body is watertight, and faces outwards.
 *
 * Its triangles keep within `chord` of their faces or, if that is null, 10^-3 of the body's size; at an edge, that
 * edge's gap adds to it. This is an estimate, from samples. A mesh of more than 2^22 triangles is refused.
 */
nurbsx_status nurbsx_body_mesh(const struct nurbsx_context *context,
                               const struct nurbsx_body *body,
                               const struct nurbsx_tolerance *chord,
                               struct nurbsx_mesh **mesh_out);

/**
 * Frees a mesh.
 */
void nurbsx_mesh_free(struct nurbsx_mesh *mesh);

/**
 * Counts the vertices and the triangles.
 */
nurbsx_status nurbsx_mesh_count(const struct nurbsx_mesh *mesh, int64_t *vertex_count_out, int64_t *triangle_count_out);

/**
 * Copies the points of the vertices. Faces share those on their edges.
 */
nurbsx_status nurbsx_mesh_copy_vertices(const struct nurbsx_mesh *mesh, int64_t capacity, double *xyz);

/**
 * Copies for each triangle its 3 vertices, anticlockwise when seen against its face's normal; that face; and
 * the face's unit normal at each corner, as 9 doubles.
 */
nurbsx_status nurbsx_mesh_copy_triangles(const struct nurbsx_mesh *mesh,
                                         int64_t capacity,
                                         int64_t *vertices,
                                         int64_t *faces,
                                         double *normals);

/**
 * Reads the bodies of a STEP or an IGES file, which may be compressed by gzip, on the context's threads.
 *
 * `unit` is the model's unit of length in millimetres, such as 1000 for metres; 0 means the millimetre.
 * `file_unit` overrides the unit that the file states, in the same way, unless it is 0.
 *
 * A file that is no model, is cut off, has cyclic references or is past a limit is a failure. If an entity cannot
 * be used, the rest loads, the model has a message about it, and the call returns `NURBSX_PARTIAL`.
 * A library that was built without the readers returns `NURBSX_ERROR_SYSTEM`.
 */
nurbsx_status nurbsx_model_read(const struct nurbsx_context *context,
                                const char *path,
                                double unit,
                                double file_unit,
                                struct nurbsx_model **model_out);

/**
 * The same for the bytes of a file.
 */
nurbsx_status nurbsx_model_read_from_memory(const struct nurbsx_context *context,
                                            int64_t byte_count,
                                            const char *bytes,
                                            double unit,
                                            double file_unit,
                                            struct nurbsx_model **model_out);

/**
 * Makes a model of these bodies, which keep their order. It shares their faces.
 */
nurbsx_status nurbsx_model_create(int64_t body_count,
                                  const struct nurbsx_body *const *bodies,
                                  struct nurbsx_model **model_out);

/**
 * Frees a model. Its bodies and slices stay valid.
 */
void nurbsx_model_free(struct nurbsx_model *model);

/**
 * Counts the bodies, and the messages about what of the file is left out.
 */
nurbsx_status nurbsx_model_count(const struct nurbsx_model *model, int64_t *body_count_out, int64_t *message_count_out);

/**
 * Makes a handle of one body.
 */
nurbsx_status nurbsx_model_get_body(const struct nurbsx_model *model, int64_t body, struct nurbsx_body **body_out);

/**
 * Counts the bytes of a message, with its zero, and unless `text` is null writes them. Writes the number of
 * its entity in STEP, or of its directory entry in IGES, and its line in the file, from 1.
 */
nurbsx_status nurbsx_model_get_message(const struct nurbsx_model *model,
                                       int64_t message,
                                       int64_t capacity,
                                       int64_t *length_out,
                                       char *text,
                                       int64_t *entity_out,
                                       int64_t *line_out);

/**
 * Intersects every surface of one list with every one of another, as a Boolean operation does with
 * the faces of two bodies: in one broad phase, with one job for the device, on the context's threads.
 */
nurbsx_status nurbsx_surface_surface_intersect_lists(const struct nurbsx_context *context,
                                                     int64_t a_count,
                                                     const struct nurbsx_surface *const *a,
                                                     int64_t b_count,
                                                     const struct nurbsx_surface *const *b,
                                                     const struct nurbsx_tolerance *tolerance,
                                                     struct nurbsx_pairs **pairs_out);

/**
 * Frees the pairs. Results that were taken from them stay valid.
 */
void nurbsx_pairs_free(struct nurbsx_pairs *pairs);

/**
 * Counts the pairs.
 */
nurbsx_status nurbsx_pairs_count(const struct nurbsx_pairs *pairs, int64_t *count_out);

/**
 * Writes the two indices of a pair, and makes a copy of its result.
 */
nurbsx_status nurbsx_pairs_get(const struct nurbsx_pairs *pairs,
                               int64_t pair,
                               int64_t *indices,
                               struct nurbsx_result **result_out);

/**
 * Locates `count` points, on the context's threads. For each it writes a `nurbsx_place`, and the first body
 * that it is in, or else on, or else -1.
 *
 * Open bodies are passed over. A model with no closed body, or with an open one that its file gives as a
 * solid, is refused with a message that names the free edges.
 */
nurbsx_status nurbsx_model_locate(const struct nurbsx_context *context,
                                  const struct nurbsx_model *model,
                                  int64_t count,
                                  const double *points,
                                  const struct nurbsx_tolerance *tolerance,
                                  int32_t *places,
                                  int64_t *bodies);

/**
 * The same for the points `origin + (i steps[0], j steps[1], k steps[2])` of a grid with 3 `counts`, with
 * i running fastest. One ray serves a whole line.
 */
nurbsx_status nurbsx_model_locate_grid(const struct nurbsx_context *context,
                                       const struct nurbsx_model *model,
                                       const double *origin,
                                       const double *steps,
                                       const int64_t *counts,
                                       const struct nurbsx_tolerance *tolerance,
                                       int32_t *places,
                                       int64_t *bodies);

/**
 * Finds the closest point to each of `count` points, on the context's threads. `scope` is a `nurbsx_scope`;
 * unless that is the whole model, `item` is the number of the face or the edge in body `body`.
 *
 * For each point it writes:
 * - 1 double to `distances`, 3 to `xyz`, and to `normals` the face's unit normal;
 * - 4 integers to `indices`: the body, a face that has the point, and the edge and the vertex that it is on, or -1;
 * - 3 doubles to `parameters`: u and v on the face, and t on the edge's curve, or 0;
 * - 9 to `derivatives`: those of the face by u and by v, and that of the edge by t, or 0;
 * - to `unresolved` 1 if a budget or a cancel may have left a closer point unfound, else 0.
 */
nurbsx_status nurbsx_model_closest(const struct nurbsx_context *context,
                                   const struct nurbsx_model *model,
                                   int64_t count,
                                   const double *points,
                                   int32_t scope,
                                   int64_t body,
                                   int64_t item,
                                   const struct nurbsx_tolerance *tolerance,
                                   double *distances,
                                   double *xyz,
                                   double *normals,
                                   int64_t *indices,
                                   double *parameters,
                                   double *derivatives,
                                   int32_t *unresolved);

/**
 * The same on all closed bodies, with a distance that is negative inside any of them. A point whose sign is
 * undecided is unresolved. It refuses the models that `nurbsx_model_locate` does.
 */
nurbsx_status nurbsx_model_signed_distance(const struct nurbsx_context *context,
                                           const struct nurbsx_model *model,
                                           int64_t count,
                                           const double *points,
                                           const struct nurbsx_tolerance *tolerance,
                                           double *distances,
                                           double *xyz,
                                           double *normals,
                                           int64_t *indices,
                                           double *parameters,
                                           double *derivatives,
                                           int32_t *unresolved);

/**
 * Finds the point of the whole curve that is closest to `point`: no other is closer by more than
 * the tolerance. Writes it, its pair of parameters, and its distance.
 */
nurbsx_status nurbsx_curve_find_closest(const struct nurbsx_context *context,
                                        const struct nurbsx_curve *curve,
                                        const double *point,
                                        const struct nurbsx_tolerance *tolerance,
                                        double *xyz,
                                        double *parameters,
                                        double *distance_out);

/**
 * The same for a surface.
 */
nurbsx_status nurbsx_surface_find_closest(const struct nurbsx_context *context,
                                          const struct nurbsx_surface *surface,
                                          const double *point,
                                          const struct nurbsx_tolerance *tolerance,
                                          double *xyz,
                                          double *parameters,
                                          double *distance_out);

/**
 * Finds the closest point of the curve to each of `count` points, on the context's threads.
 *
 * For each it writes 3 doubles to `xyz`, 2 to `parameters` and 1 to `distances`. `unresolved[i]` is 1 if
 * a budget or a cancel may have left a closer point unfound, else 0. The budgets hold for each point.
 */
nurbsx_status nurbsx_curve_find_closest_points(const struct nurbsx_context *context,
                                               const struct nurbsx_curve *curve,
                                               int64_t count,
                                               const double *points,
                                               const struct nurbsx_tolerance *tolerance,
                                               double *xyz,
                                               double *parameters,
                                               double *distances,
                                               int32_t *unresolved);

/**
 * The same for a surface.
 */
nurbsx_status nurbsx_surface_find_closest_points(const struct nurbsx_context *context,
                                                 const struct nurbsx_surface *surface,
                                                 int64_t count,
                                                 const double *points,
                                                 const struct nurbsx_tolerance *tolerance,
                                                 double *xyz,
                                                 double *parameters,
                                                 double *distances,
                                                 int32_t *unresolved);

/**
 * Casts `count` rays at a surface, on the context's threads.
 *
 * Ray i is `origins[3i..] + t * directions[3i..]` for t from 0 to `limits[i]`, or without end if
 * `limits` is null. So a segment has its end minus its start as direction, and 1 as limit.
 * `wanted` is a `nurbsx_hits`.
 *
 * The hits come ray after ray, each in rising t: one double to `t`, a pair to `parameters`, and a
 * `nurbsx_contact`. `ends[i]` is the number of hits of rays 0 to i. It is written also when
 * `capacity`, which counts hits, is too small; `count` is enough for first hits. `unresolved[i]` is
 * 1 if a budget or a cancel may have left out hits of ray i, else 0.
 *
 * `nurbsx_surface_evaluate_normals` gives the normals at `parameters`.
 */
nurbsx_status nurbsx_surface_cast_rays(const struct nurbsx_context *context,
                                       const struct nurbsx_surface *surface,
                                       int64_t count,
                                       const double *origins,
                                       const double *directions,
                                       const double *limits,
                                       int32_t wanted,
                                       const struct nurbsx_tolerance *tolerance,
                                       int64_t capacity,
                                       int64_t *ends,
                                       double *t,
                                       double *parameters,
                                       int32_t *contacts,
                                       int32_t *unresolved);

/**
 * The same for a curve.
 */
nurbsx_status nurbsx_curve_cast_rays(const struct nurbsx_context *context,
                                     const struct nurbsx_curve *curve,
                                     int64_t count,
                                     const double *origins,
                                     const double *directions,
                                     const double *limits,
                                     int32_t wanted,
                                     const struct nurbsx_tolerance *tolerance,
                                     int64_t capacity,
                                     int64_t *ends,
                                     double *t,
                                     double *parameters,
                                     int32_t *contacts,
                                     int32_t *unresolved);

/**
 * Approximates a curve by arcs and lines that are proved within the tolerance of it.
 *
 * For each it writes 9 doubles to `points` (the start, the middle and the end), 3 to `centres`, 2
 * to `ranges` (the parameters of the curve), and to `is_arc` 1, or 0 for a line, whose centre is
 * its middle. `count_out` is written also when `capacity` is too small.
 */
nurbsx_status nurbsx_curve_fit_biarcs(const struct nurbsx_context *context,
                                      const struct nurbsx_curve *curve,
                                      const struct nurbsx_tolerance *tolerance,
                                      int64_t capacity,
                                      int64_t *count_out,
                                      double *points,
                                      double *centres,
                                      double *ranges,
                                      int32_t *is_arc);

/**
 * Finds the hits of `count` rays, on the context's threads. In each closed body, entering and leaving alternate.
 *
 * The rays, `wanted`, `capacity` and `ends` are those of `nurbsx_surface_cast_rays`. For each hit it writes t, a
 * `nurbsx_passage`, the body, the face, 2 `parameters` on that, and its unit normal. At an edge or a vertex, the
 * face is one of those that meet there. `unresolved[i]` is 1 if the hits of ray i may be wrong or incomplete, for
 * a budget, a cancel or a body that contradicts itself, and else 0.
 */
nurbsx_status nurbsx_model_rays(const struct nurbsx_context *context,
                                const struct nurbsx_model *model,
                                int64_t count,
                                const double *origins,
                                const double *directions,
                                const double *limits,
                                int32_t wanted,
                                const struct nurbsx_tolerance *tolerance,
                                int64_t capacity,
                                int64_t *ends,
                                double *t,
                                int32_t *passages,
                                int64_t *bodies,
                                int64_t *faces,
                                double *parameters,
                                double *normals,
                                int32_t *unresolved);

/**
 * Moves `count` particles along their rays to the next face, on the context's threads. Particle i is in body
 * `inside[i]` and gets the place where it leaves that. If that is -1, or `inside` is null, it is in no body and
 * gets the place where it enters one.
 *
 * A ray may start at the last hit, in any direction, and does not find that again. If it leads straight back
 * through the face, or into a body that touches, the hit is at t = 0.
 *
 * The outputs are those of `nurbsx_model_rays`, with one entry for each particle. One without a hit gets
 * `NURBSX_PASSAGE_NONE`, its limit as t, -1 as body and face, and zeros.
 */
nurbsx_status nurbsx_model_track(const struct nurbsx_context *context,
                                 const struct nurbsx_model *model,
                                 int64_t count,
                                 const double *origins,
                                 const double *directions,
                                 const double *limits,
                                 const int64_t *inside,
                                 const struct nurbsx_tolerance *tolerance,
                                 double *t,
                                 int32_t *passages,
                                 int64_t *bodies,
                                 int64_t *faces,
                                 double *parameters,
                                 double *normals,
                                 int32_t *unresolved);

/**
 * Counts the queries: the calls on models. They are numbered apart from the records, in the order in which they ended.
 */
nurbsx_status nurbsx_journal_count_queries(const struct nurbsx_journal *journal, int64_t *count_out);

/**
 * Describes a query: the number of its points, rays or planes, its tolerance or else 0, and the name of the
 * call, in at most 64 bytes.
 */
nurbsx_status nurbsx_journal_get_query(const struct nurbsx_journal *journal,
                                       int64_t query,
                                       int64_t name_capacity,
                                       int64_t *count_out,
                                       double *tolerance_out,
                                       char *call_name);

/**
 * Makes a handle of the model of a query, without its messages. In a journal from a file, the bodies are built
 * once, on the context's threads.
 */
nurbsx_status nurbsx_journal_get_model(const struct nurbsx_context *context,
                                       const struct nurbsx_journal *journal,
                                       int64_t query,
                                       struct nurbsx_model **model_out);

/**
 * Makes a query again, at `tolerance` or, if that is null, at its own. Counts the points, rays or planes whose
 * answer is not exactly the recorded one and, unless `differences` is null, writes their numbers. With the same
 * tolerance, budgets and release, there are none. If the context has a journal, that records the new answers.
 */
nurbsx_status nurbsx_journal_replay_query(const struct nurbsx_context *context,
                                          const struct nurbsx_journal *journal,
                                          int64_t query,
                                          const struct nurbsx_tolerance *tolerance,
                                          int64_t capacity,
                                          int64_t *count_out,
                                          int64_t *differences);

/**
 * Frees a result.
 */
void nurbsx_result_free(struct nurbsx_result *result);

/**
 * Counts the things of one `nurbsx_part`.
 */
nurbsx_status nurbsx_result_count(const struct nurbsx_result *result, int32_t part, int64_t *count_out);

/**
 * Gets a proved bound, at most the tolerance, on the distance of every point and curve from both
 * shapes at the parameters reported with it.
 */
nurbsx_status nurbsx_result_get_error_bound(const struct nurbsx_result *result, double *error_bound_out);

/**
 * Copies the isolated points: for each, 3 doubles to `xyz`, 2 to `a`, 2 to `b`, and a `nurbsx_contact`.
 */
nurbsx_status nurbsx_result_copy_points(const struct nurbsx_result *result,
                                        int64_t capacity,
                                        double *xyz,
                                        double *a,
                                        double *b,
                                        int32_t *contacts);

/**
 * Copies the vertices in the same way, each with a `nurbsx_vertex_kind`.
 */
nurbsx_status nurbsx_result_copy_vertices(const struct nurbsx_result *result,
                                          int64_t capacity,
                                          double *xyz,
                                          double *a,
                                          double *b,
                                          int32_t *kinds);

/**
 * Describes a branch: its first and last vertex, its first and last parameter, its `nurbsx_contact`,
 * and its own error bound.
 */
nurbsx_status nurbsx_result_get_branch(const struct nurbsx_result *result,
                                       int64_t branch,
                                       int64_t *vertices,
                                       double *domain,
                                       int32_t *contact_out,
                                       double *error_bound_out);

/**
 * Writes a branch's point at `t`, and its pair of parameters on each shape. Here and on a shape, a
 * parameter that rounding has taken just past an end of the domain counts as that end.
 */
nurbsx_status nurbsx_result_evaluate_branch(const struct nurbsx_result *result,
                                            int64_t branch,
                                            double t,
                                            double *xyz,
                                            double *a,
                                            double *b);

/**
 * Describes the B-spline of a branch in a `nurbsx_space`. It is polynomial and clamped; its points
 * have 3 coordinates in space, 2 on a surface, 1 on a curve and none on an implicit surface.
 */
nurbsx_status nurbsx_result_get_spline(const struct nurbsx_result *result,
                                       int64_t branch,
                                       int32_t space,
                                       int32_t *degree_out,
                                       int32_t *dimension_out,
                                       int64_t *point_count_out);

/**
 * Copies that B-spline: point_count + degree + 1 knots, and point_count times dimension coordinates.
 * `capacity` counts control points.
 */
nurbsx_status nurbsx_result_copy_spline(const struct nurbsx_result *result,
                                        int64_t branch,
                                        int32_t space,
                                        int64_t capacity,
                                        double *knots,
                                        double *points);

/**
 * Makes a curve of that B-spline, on the branch's parameter. Coordinates past its dimension are zero.
 */
nurbsx_status nurbsx_result_branch_to_curve(const struct nurbsx_result *result,
                                            int64_t branch,
                                            int32_t space,
                                            struct nurbsx_curve **curve_out);

/**
 * Writes a polyline whose corners are on a branch, from end to end, and whose legs are proved within
 * the tolerance of it in space.
 *
 * For each corner it writes the branch's parameter to `t`, 3 doubles to `xyz`, 2 to `a` and 2 to `b`.
 * `count_out` is written also when `capacity` is too small. If all four arrays are null, it only counts.
 */
nurbsx_status nurbsx_result_branch_to_polyline(const struct nurbsx_result *result,
                                               int64_t branch,
                                               const struct nurbsx_tolerance *tolerance,
                                               int64_t capacity,
                                               int64_t *count_out,
                                               double *t,
                                               double *xyz,
                                               double *a,
                                               double *b);

/**
 * Describes a region: the number of branches that bound it, and 1 if the two normals agree in it, else 0.
 */
nurbsx_status nurbsx_result_get_region(const struct nurbsx_result *result,
                                       int64_t region,
                                       int64_t *branch_count_out,
                                       int32_t *normals_agree_out);

/**
 * Copies the branches that bound a region, loop after loop. The region lies to the left of each
 * in the first surface's parameters.
 */
nurbsx_status nurbsx_result_copy_boundary(const struct nurbsx_result *result,
                                          int64_t region,
                                          int64_t capacity,
                                          int64_t *branches);

/**
 * Copies the unresolved boxes: for each, 4 doubles to `a` and 4 to `b`, the lowest pair of
 * parameters and then the highest.
 */
nurbsx_status nurbsx_result_copy_unresolved(const struct nurbsx_result *result, int64_t capacity, double *a, double *b);

/**
 * Copies the `nurbsx_reason` of each unresolved box, in the order of the boxes.
 */
nurbsx_status nurbsx_result_copy_reasons(const struct nurbsx_result *result, int64_t capacity, int32_t *reasons);

/**
 * Copies the strip in `NURBSX_SPACE_A` or `NURBSX_SPACE_B`: for each cell 4 doubles, the lowest pair
 * of parameters and then the highest. The cells are proved to hold the intersection.
 */
nurbsx_status nurbsx_result_copy_strip(const struct nurbsx_result *result,
                                       int32_t space,
                                       int64_t capacity,
                                       double *cells);

/**
 * Copies the improved points of the strips: for each, 3 doubles to `xyz`, 2 to `a` and 2 to `b`.
 */
nurbsx_status nurbsx_result_copy_strip_points(const struct nurbsx_result *result,
                                              int64_t capacity,
                                              double *xyz,
                                              double *a,
                                              double *b);

/**
 * Bounds the least distance between two curves, with rounding included.
 *
 * It writes the lower and the upper bound to `bounds`. The point of `a` and then that of `b`, which
 * are no further apart than the upper bound, go to `xyz` (6 doubles) and `parameters` (4).
 * The bounds are within the tolerance of each other, unless the call returns `NURBSX_PARTIAL`: then a
 * budget, a cancel or rounding stopped it, and they hold all the same.
 */
nurbsx_status nurbsx_curve_curve_distance(const struct nurbsx_context *context,
                                          const struct nurbsx_curve *a,
                                          const struct nurbsx_curve *b,
                                          const struct nurbsx_tolerance *tolerance,
                                          double *bounds,
                                          double *xyz,
                                          double *parameters);

/**
 * The same for a curve and a surface, which must not be implicit.
 */
nurbsx_status nurbsx_curve_surface_distance(const struct nurbsx_context *context,
                                            const struct nurbsx_curve *a,
                                            const struct nurbsx_surface *b,
                                            const struct nurbsx_tolerance *tolerance,
                                            double *bounds,
                                            double *xyz,
                                            double *parameters);

/**
 * The same for a surface and a curve.
 */
nurbsx_status nurbsx_surface_curve_distance(const struct nurbsx_context *context,
                                            const struct nurbsx_surface *a,
                                            const struct nurbsx_curve *b,
                                            const struct nurbsx_tolerance *tolerance,
                                            double *bounds,
                                            double *xyz,
                                            double *parameters);

/**
 * The same for two surfaces.
 */
nurbsx_status nurbsx_surface_surface_distance(const struct nurbsx_context *context,
                                              const struct nurbsx_surface *a,
                                              const struct nurbsx_surface *b,
                                              const struct nurbsx_tolerance *tolerance,
                                              double *bounds,
                                              double *xyz,
                                              double *parameters);

/**
 * Bounds the largest distance of a point of `a` from `b`, the directed Hausdorff distance.
 *
 * The outputs and the status are those of `nurbsx_curve_curve_distance`. The point of `a` is at least
 * the lower bound from all of `b`, and the point of `b` is the nearest to it.
 */
nurbsx_status nurbsx_curve_curve_deviation(const struct nurbsx_context *context,
                                           const struct nurbsx_curve *a,
                                           const struct nurbsx_curve *b,
                                           const struct nurbsx_tolerance *tolerance,
                                           double *bounds,
                                           double *xyz,
                                           double *parameters);

/**
 * The same for a curve from a surface, which must not be implicit.
 */
nurbsx_status nurbsx_curve_surface_deviation(const struct nurbsx_context *context,
                                             const struct nurbsx_curve *a,
                                             const struct nurbsx_surface *b,
                                             const struct nurbsx_tolerance *tolerance,
                                             double *bounds,
                                             double *xyz,
                                             double *parameters);

/**
 * The same for a surface from a curve.
 */
nurbsx_status nurbsx_surface_curve_deviation(const struct nurbsx_context *context,
                                             const struct nurbsx_surface *a,
                                             const struct nurbsx_curve *b,
                                             const struct nurbsx_tolerance *tolerance,
                                             double *bounds,
                                             double *xyz,
                                             double *parameters);

/**
 * The same for a surface from a surface.
 */
nurbsx_status nurbsx_surface_surface_deviation(const struct nurbsx_context *context,
                                               const struct nurbsx_surface *a,
                                               const struct nurbsx_surface *b,
                                               const struct nurbsx_tolerance *tolerance,
                                               double *bounds,
                                               double *xyz,
                                               double *parameters);

/**
 * Makes a NURBS curve from a copy of the host's arrays.
 */
nurbsx_status nurbsx_curve_create(const struct nurbsx_descriptor *descriptor, struct nurbsx_curve **curve_out);

/**
 * Makes the segment between two points; its parameter runs from 0 to 1.
 */
nurbsx_status nurbsx_curve_create_segment(const double *start, const double *end, struct nurbsx_curve **curve_out);

/**
 * Makes the arc about the frame's axis between two angles in radians, at most a turn apart. The
 * parameter runs between them and equals the angle at the knots.
 */
nurbsx_status nurbsx_curve_create_arc(const double *frame,
                                      double radius,
                                      double start_angle,
                                      double end_angle,
                                      struct nurbsx_curve **curve_out);

/**
 * Frees a curve. Results made from it stay valid.
 */
void nurbsx_curve_free(struct nurbsx_curve *curve);

/**
 * Writes the first and last parameter.
 */
nurbsx_status nurbsx_curve_get_domain(const struct nurbsx_curve *curve, double *domain);

/**
 * Writes the point at `t` and its derivatives up to `order`: 3 (order + 1) doubles. At a knot they
 * are the later span's.
 */
nurbsx_status nurbsx_curve_evaluate(const struct nurbsx_curve *curve, double t, int32_t order, double *xyz);

/**
 * Makes a NURBS surface from a copy of the host's arrays.
 */
nurbsx_status nurbsx_surface_create(const struct nurbsx_descriptor *descriptor, struct nurbsx_surface **surface_out);

/**
 * Makes a rectangle of the frame's xy plane. `domain` holds the range of x and then of y, which are its parameters.
 */
nurbsx_status nurbsx_surface_create_plane(const double *frame,
                                          const double *domain,
                                          struct nurbsx_surface **surface_out);

/**
 * Makes the cylinder from the frame's origin up to `height`. On it, as on the cone, the sphere and
 * the torus, u runs from 0 to 2 pi about the axis and the normals point outward. v is the height.
 */
nurbsx_status nurbsx_surface_create_cylinder(const double *frame,
                                             double radius,
                                             double height,
                                             struct nurbsx_surface **surface_out);

/**
 * Makes the cone with these radii at the frame's origin and at `height`; one may be zero. v is the height.
 */
nurbsx_status nurbsx_surface_create_cone(const double *frame,
                                         double base_radius,
                                         double top_radius,
                                         double height,
                                         struct nurbsx_surface **surface_out);

/**
 * Makes the sphere about the frame's origin. v runs from -pi/2 to pi/2 between the poles on its axis.
 */
nurbsx_status nurbsx_surface_create_sphere(const double *frame, double radius, struct nurbsx_surface **surface_out);

/**
 * Makes the ring torus about the frame's axis. v runs from 0 to 2 pi about the tube from its outer equator.
 */
nurbsx_status nurbsx_surface_create_torus(const double *frame,
                                          double major_radius,
                                          double minor_radius,
                                          struct nurbsx_surface **surface_out);

/**
 * Frees a surface. Results made from it stay valid.
 */
void nurbsx_surface_free(struct nurbsx_surface *surface);

/**
 * Writes the first and last u, then the first and last v.
 */
nurbsx_status nurbsx_surface_get_domain(const struct nurbsx_surface *surface, double *domain);

/**
 * Writes the partial derivatives up to `order` in each parameter: 3 (order + 1)^2 doubles, in which
 * vector i (order + 1) + j is taken i times by u and j times by v. Order 0 gives the point.
 */
nurbsx_status nurbsx_surface_evaluate(const struct nurbsx_surface *surface,
                                      double u,
                                      double v,
                                      int32_t order,
                                      double *xyz);

/**
 * Writes the unit normal at each of `count` pairs of parameters, such as those of hits or closest points.
 *
 * It is along the derivative by u times that by v. At a pole it is the limit along the meridian, at a
 * crease that of the later span, and zero where the surface has none.
 */
nurbsx_status nurbsx_surface_evaluate_normals(const struct nurbsx_surface *surface,
                                              int64_t count,
                                              const double *parameters,
                                              double *normals);

/**
 * The same for an implicit surface, at `count` points: the unit gradient, or zero where that vanishes.
 */
nurbsx_status nurbsx_surface_evaluate_implicit_normals(const struct nurbsx_surface *surface,
                                                       int64_t count,
                                                       const double *points,
                                                       double *normals);

/**
 * Makes a bicubic Gregory patch over the unit square from 4 by 4 `points` and 2 by 2 `twins`, with v
 * running fastest. Inner point (i, j) is (du points(i, j) + dv twins(i - 1, j - 1)) / (du + dv), where
 * du and dv are the distances of u and v from that point's corner.
 */
nurbsx_status nurbsx_surface_create_gregory(const double *points,
                                            const double *twins,
                                            struct nurbsx_surface **surface_out);

/**
 * Writes the rational Bezier patch that equals that Gregory patch: 8 by 8 points (w x, w y, w z, w),
 * with v running fastest. The weights at the four corners are zero.
 */
nurbsx_status nurbsx_gregory_convert(const double *points, const double *twins, double *net);

/**
 * Cuts a model by the `count` planes n . x = `heights[i]`, for the unit vector n along `normal`, on the
 * context's threads. It makes one slice for each.
 *
 * A plane through a vertex, an edge or a flat face gives the section just above that, along the normal.
 */
nurbsx_status nurbsx_model_slice(const struct nurbsx_context *context,
                                 const struct nurbsx_model *model,
                                 const double *normal,
                                 int64_t count,
                                 const double *heights,
                                 const struct nurbsx_tolerance *tolerance,
                                 struct nurbsx_slice **slices);

/**
 * Frees a slice.
 */
void nurbsx_slice_free(struct nurbsx_slice *slice);

/**
 * Counts the loops, and the places where curves may be missing or only roughly right.
 */
nurbsx_status nurbsx_slice_count(const struct nurbsx_slice *slice,
                                 int64_t *loop_count_out,
                                 int64_t *unresolved_count_out);

/**
 * Copies the body and the face of each unresolved place: 2 integers.
 */
nurbsx_status nurbsx_slice_copy_unresolved(const struct nurbsx_slice *slice, int64_t capacity, int64_t *indices);

/**
 * Describes a loop. Its curves run head to tail; seen against the plane's normal, the material is on their left.
 *
 * Its area is negative for a hole, and 0 unless it is closed, as it is on a closed body. Its parent is the
 * innermost closed loop of the same body that is round it, or -1.
 */
nurbsx_status nurbsx_slice_get_loop(const struct nurbsx_slice *slice,
                                    int64_t loop,
                                    int64_t *curve_count_out,
                                    double *length_out,
                                    double *area_out,
                                    int32_t *is_closed_out,
                                    int64_t *parent_out,
                                    int64_t *body_out);

/**
 * Describes a curve of a loop, which is a clamped NURBS on one face. Its degree is 1 for a line, 2 for an arc
 * of a circle or an ellipse, and at most 7.
 */
nurbsx_status nurbsx_slice_get_curve(const struct nurbsx_slice *slice,
                                     int64_t loop,
                                     int64_t curve,
                                     int64_t *face_out,
                                     int32_t *degree_out,
                                     int64_t *point_count_out);

/**
 * Copies that NURBS: point_count + degree + 1 knots, the Euclidean control points, and their weights.
 * `capacity` counts control points.
 */
nurbsx_status nurbsx_slice_copy_curve(const struct nurbsx_slice *slice,
                                      int64_t loop,
                                      int64_t curve,
                                      int64_t capacity,
                                      double *knots,
                                      double *points,
                                      double *weights);

/**
 * The release, such as "0.1.0". The string is static.
 */
const char *nurbsx_version(void);

/**
 * The revision of the ABI that the library has. It serves every header up to that revision.
 */
int32_t nurbsx_abi_revision(void);

/**
 * The argument and the cause of this thread's last failure, in UTF-8; empty if there was none.
 * The string belongs to nurbsx and lasts until this thread's next failure.
 */
const char *nurbsx_error_message(void);

/**
 * For a wrapper in another language that refuses an argument itself: makes a copy of `message` this
 * thread's, and returns `NURBSX_ERROR_ARGUMENT`.
 */
nurbsx_status nurbsx_error_raise(const char *message);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* NURBSX_H */
