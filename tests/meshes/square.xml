<?xml version="1.0"?>
<dolfin xmlns:dolfin="http://fenicsproject.org">
  <!-- A 2 x 1 rectangle as two <triangle>s. -->
  <mesh celltype="triangle" dim="2">
    <vertices size="4">
      <vertex index="0" x="0" y="0" />
      <vertex index="1" x="2.0e+00" y="0" />
      <vertex index="2" x="0" y="1" z="0"/>
      <vertex y='1' x='2' index='3'/>
    </vertices>
    <cells size="2">
      <triangle index="0" v0="0" v1="1" v2="3" />
      <triangle index="1" v0="3" v1="2" v2="0" />
    </cells>
  </mesh>
</dolfin>
