// Debian's Open CASCADE 7.6 lacks this header, though BRep_Builder.hxx and others include it. These declarations let
// those parse, for programs that use no triangulation. They are searched after the system's headers.

#pragma once

#include <Standard_DimensionMismatch.hxx>
#include <Standard_OutOfRange.hxx>
#include <Standard_TypeMismatch.hxx>

template <int Alignment = 16> struct NCollection_AliasedArray {
    template <class... Arguments> NCollection_AliasedArray(Arguments &&...);
    template <class Other> void Move(Other &);
    template <class Item> const Item &Value(int) const;
    template <class Item> Item &ChangeValue(int);
    int Length() const;
    int Size() const;
    bool IsEmpty() const;

    void *myData;
    int myStride;
};
