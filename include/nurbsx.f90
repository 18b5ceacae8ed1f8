module nurbsx
end module
