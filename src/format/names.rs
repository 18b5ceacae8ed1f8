//! The words that files use for enums.

use crate::{
    ClashKind, Class, ConicKind, Contact, Method, Passage, Place, Proof, Reason, Status, SurfaceKind, VertexKind,
};

pub(crate) trait Named: Copy + PartialEq + 'static {
    const NAMES: &[(Self, &str)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }
}

macro_rules! names {
    ($($kind:ident { $($variant:ident = $name:literal),* })*) => {$(
        impl Named for $kind {
            const NAMES: &[(Self, &str)] = &[$((Self::$variant, $name)),*];
        }
        // A variant without a name does not compile.
        const _: fn($kind) = |value| match value { $($kind::$variant => ()),* };
    )*};
}

names! {
    Status { Complete = "complete", Partial = "partial" }
    Contact { Transversal = "transversal", Tangential = "tangential", Overlap = "overlap" }
    ConicKind { Line = "line", Circle = "circle", Ellipse = "ellipse" }
    VertexKind {
        Pole = "pole", Singular = "singular", Border = "border", Seam = "seam", Crease = "crease", Anchor = "anchor",
        Unresolved = "unresolved"
    }
    Reason { Work = "work", Memory = "memory", Cancel = "cancel", Precision = "precision", Topology = "topology", Unknown = "unknown" }
    Method { Default = "default", Biarc = "biarc", Subdivision = "subdivision" }
    Proof { Transversal = "transversal", Tangential = "tangential", Subdivision = "subdivision" }
    Place { Inside = "inside", Outside = "outside", On = "on", Unresolved = "unresolved" }
    ClashKind { Touching = "touching", Interfering = "interfering", Contained = "contained", Close = "close" }
    Passage { Enters = "enters", Leaves = "leaves", Touches = "touches" }
    SurfaceKind {
        Plane = "plane", Cylinder = "cylinder", Cone = "cone", Sphere = "sphere", Torus = "torus",
        Extrusion = "extrusion", Revolution = "revolution", Offset = "offset", Nurbs = "nurbs"
    }
    Class {
        FreeForm = "free form", Line = "line", Circle = "circle", Plane = "plane",
        Cylinder = "cylinder", Cone = "cone", Sphere = "sphere", Torus = "torus"
    }
}
