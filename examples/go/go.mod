module paper

go 1.21
