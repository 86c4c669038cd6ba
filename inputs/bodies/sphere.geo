// A sector of a round basin, with a sphere half under water on its axis.
DefineConstant[ R = 0.15, basin = 2.2, depth = 0.9, air = 0.7, sector = 30, h = 0.025,
               h_surface = 0.08 ];
SetFactory("OpenCASCADE");

Cylinder(1) = {0, 0, -depth, 0, 0, depth + air, basin, sector * Pi / 180};
Sphere(2) = {0, 0, 0, R + h^2 / (8 * R)};  // so that the facets hold the sphere's volume
Rotate {{0, 0, 1}, {0, 0, 0}, Pi} { Volume{2}; }
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };

e = R + h;
Physical Surface("hull") = Surface In BoundingBox{-e, -e, -e, e, e, e};
Physical Volume("fluid") = {3};

Field[1] = MathEval;
Field[1].F = Sprintf("Min(%g + 0.25 * Max(Sqrt(x^2 + y^2 + z^2) - %g, 0), %g + 0.8 * Max(Abs(z) - 0.05, 0))",
                     h, R, h_surface);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
