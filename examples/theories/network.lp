source(plant). customer(north; south).
link(plant,north,7; plant,south,8; plant,hub,4; hub,north,2; hub,south,3; north,south,4; south,north,1).
