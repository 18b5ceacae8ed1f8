//! The standard's numbers for the types of entities.

pub const CIRCULAR_ARC: u32 = 100;
pub const COMPOSITE_CURVE: u32 = 102;
pub const CONIC_ARC: u32 = 104;
pub const COPIOUS_DATA: u32 = 106;
pub const PLANE: u32 = 108;
pub const LINE: u32 = 110;
pub const POLYNOMIAL_CURVE: u32 = 112;
pub const POLYNOMIAL_SURFACE: u32 = 114;
pub const POINT: u32 = 116;
pub const RULED_SURFACE: u32 = 118;
pub const REVOLUTION: u32 = 120;
pub const TABULATED_CYLINDER: u32 = 122;
pub const DIRECTION: u32 = 123;
pub const MATRIX: u32 = 124;
pub const NURBS_CURVE: u32 = 126;
pub const NURBS_SURFACE: u32 = 128;
pub const OFFSET_CURVE: u32 = 130;
pub const CONNECT_POINT: u32 = 132;
pub const OFFSET_SURFACE: u32 = 140;
pub const BOUNDARY: u32 = 141;
pub const CURVE_ON_SURFACE: u32 = 142;
pub const BOUNDED_SURFACE: u32 = 143;
pub const TRIMMED_SURFACE: u32 = 144;
pub const BOOLEAN_TREE: u32 = 180;
pub const SOLID_ASSEMBLY: u32 = 184;
pub const SOLID: u32 = 186;
pub const PLANE_SURFACE: u32 = 190;
pub const CYLINDER: u32 = 192;
pub const CONE: u32 = 194;
pub const SPHERE: u32 = 196;
pub const TORUS: u32 = 198;
pub const SUBFIGURE: u32 = 308;
pub const NETWORK_SUBFIGURE: u32 = 320;
pub const ASSOCIATIVITY: u32 = 402;
pub const PROPERTY: u32 = 406;
pub const INSTANCE: u32 = 408;
pub const RECTANGULAR_ARRAY: u32 = 412;
pub const CIRCULAR_ARRAY: u32 = 414;
pub const EXTERNAL_REFERENCE: u32 = 416;
pub const NETWORK_INSTANCE: u32 = 420;
pub const SOLID_INSTANCE: u32 = 430;
pub const VERTEX_LIST: u32 = 502;
pub const EDGE_LIST: u32 = 504;
pub const LOOP: u32 = 508;
pub const FACE: u32 = 510;
pub const SHELL: u32 = 514;

/// The form of an associativity that gives a plane its holes.
pub const SINGLE_PARENT: i32 = 9;

/// The form of a property that is a name.
pub const NAME: i32 = 15;

/// What an entity adds to a model where it stands on its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A curve, an endless surface, an annotation, a property or the like.
    Nothing,
    /// A surface with borders of its own.
    Surface,
    Face,
    Group,
    /// Has a place only through its instances.
    Definition,
    /// A solid, a shell, or what places those or a definition.
    Placed,
    /// A primitive or a Boolean operation.
    Recipe,
    External,
    Unknown,
}

pub fn role(kind: u32, form: i32) -> Role {
    match (kind, form) {
        (POLYNOMIAL_SURFACE | RULED_SURFACE | REVOLUTION | TABULATED_CYLINDER | NURBS_SURFACE, _)
        | (OFFSET_SURFACE | SPHERE | TORUS, _)
        | (PLANE, 1) => Role::Surface,
        (BOUNDED_SURFACE | TRIMMED_SURFACE | FACE, _) | (ASSOCIATIVITY, SINGLE_PARENT) => Role::Face,
        // Ordered or not, and with or without pointers back from the members.
        (ASSOCIATIVITY, 1 | 7 | 14 | 15) => Role::Group,
        (SUBFIGURE | NETWORK_SUBFIGURE, _) => Role::Definition,
        (SOLID | SHELL | SOLID_ASSEMBLY | SOLID_INSTANCE, _)
        | (INSTANCE | NETWORK_INSTANCE | RECTANGULAR_ARRAY | CIRCULAR_ARRAY, _) => Role::Placed,
        (150..=182, _) => Role::Recipe,
        (EXTERNAL_REFERENCE, _) => Role::External,
        (0 | 100..=148 | 190..=230 | 302..=322 | 402..=422 | 502..=508, _) => Role::Nothing,
        _ => Role::Unknown,
    }
}
