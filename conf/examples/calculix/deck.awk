# Writes a CalculiX deck of plane-stress elements from one line of values. The tip is half as deep as the root.
function node(along, across) { return along * (rows + 1) + across + 1 }
{
  rows = $1; columns = 4 * rows; span = $2; depth = $3
  print "*NODE, NSET=NALL"
  for (i = 0; i <= columns; i++)
    for (j = 0; j <= rows; j++)
      printf "%d, %.9g, %.9g\n", node(i, j), span * i / columns, depth * (1 - i / columns / 2) * (j / rows - 0.5)
  print "*ELEMENT, TYPE=CPS4, ELSET=PLATE"
  for (i = 0; i < columns; i++)
    for (j = 0; j < rows; j++)
      printf "%d, %d, %d, %d, %d\n", i * rows + j + 1, node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)
  printf "*NSET, NSET=TIP\n%d\n", node(columns, rows / 2)
  printf "*MATERIAL, NAME=STEEL\n*ELASTIC\n%s, 0.3\n*SOLID SECTION, ELSET=PLATE, MATERIAL=STEEL\n%s\n", $5, $4
  print "*BOUNDARY"
  for (j = 0; j <= rows; j++) printf "%d, 1, 2\n", node(0, j)
  print "*STEP\n*STATIC\n*CLOAD"
  for (j = 0; j <= rows; j++) printf "%d, 2, %.9g\n", node(columns, j), -$6 / rows / (j == 0 || j == rows ? 2 : 1)
  print "*NODE PRINT, NSET=TIP\nU\n*END STEP"
}
