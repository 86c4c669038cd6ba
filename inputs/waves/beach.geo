// Synolakis' beach of 1 in 19.85. x is 0 at the still shoreline and grows offshore; y is 0 at the
// still level. Lengths are in depths, and x is divided by `stretch`: the case scales both back.
DefineConstant[ h = 0.03, stretch = 3, shore = -3, surf = 2, top = 0.4, sea = 45 ];

Point(1) = {shore / stretch, -shore / 19.85, 0};
Point(2) = {19.85 / stretch, -1, 0};
Point(3) = {sea / stretch, -1, 0};
Point(4) = {sea / stretch, top, 0};
Point(5) = {shore / stretch, top, 0};
For i In {1:5}
    Line(i) = {i, i % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};
Physical Curve("bed") = {1, 2};
Physical Curve("sea") = {3};
Physical Curve("walls") = {4, 5};
Physical Surface("tank") = {1};

// Cells are of size h up to x = surf, near the bed and the still level, and grow away from there.
Field[1] = MathEval;
Field[1].F = Sprintf("Min(0.3, %g + 0.012 * Max(x * %g - %g, 0) + 0.3 * Max(y - Max(%g, 0.05 - x * %g), 0))",
                     h, stretch, surf, top / 3, stretch / 19.85);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
