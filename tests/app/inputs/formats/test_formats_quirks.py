"""What real files of each format do, what is noted, and what is refused."""

import pytest
import tomli_w

import lstui
from graph_files import advised, described, read
from in_process import info
from lstui import InputError
from lstui.runner.planning.expansion import RequestExpander
from lstui.runner.planning.request import Request

PATH = "1-2 2-3 3-4"
BANNER = "%%MatrixMarket matrix coordinate"
HEXAGON = "6 6\n2 6\n1 3\n2 4\n3 5\n4 6\n1 5\n"
GML = 'graph [ node [ id 1 label "a" ] node [ id 2 label "b" ] edge [ source 1 target 2 ] ]'
XML = '<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>'

# content, graph, part of the notes
READ = [
    ("a|b c\nc a;\na a;\na;\nd\ne\n", "a|b-c c-a; a;-a d e", ""),
    ("0 2 3 1\n1\n2\n3\n", "0-1 0-2 0-3", ""),
    (";A a;B b;C c;D d\nA a;;1;;\nB b;1;;;\nC c;;;;\nD d;;;;\n", "A a-B b C c D d", ""),
    ("p col 5 3\np 1 2\np 2 3\np 3 4\n", PATH + " 5", ""),
    ("p 5 3\ne 1 2 # first\ne 2 3;\n3 4\n", PATH + " 5", ""),
    ("p edge 3\ne 1 2\n", "1-2 3", ""),
    ("p edge 3 1\ne 0 1\n", "0-1 2", "counted the vertices from 0"),
    ("e 1 4\r\ne 2 1\r\n", "1-2 1-4 3", "took 4 vertices, of which 1 are isolated"),
    ("p edge 3 4\ne 1 2\ne 2 1\ne 3 3\ne 1 2\n", "1-2 3", "dropped 1 loop and 2 repeated edges"),
    ("p edge 3 1\ne 1 2\ne 2 3\n", "1-2 2-3", "read 2 edges, though the header says 1"),
    ("p edge 2 1\nd 2 L2\nv 1 5\nv 2 6\nx MIN 3\ne 1 2\n", "1-2", ""),
    ("p sp 2 1\na 1 2 9\n", "1-2", "dropped the directions and the edge weights"),
    ("5 3\n2\n1 3\n2 4\n3", PATH + " 5", ""),
    ("5 1\n\n\n4\n% a remark\n3\n\n\n\n", "3-4 1 2 5", ""),
    ("3 2 1\n2 5\n1 5 3 6\n2 6\n", "1-2 2-3", "the edge weights"),
    ("%MatrixMarket matrix coordinate pattern symmetric \n%5 5 1\n2 1\n", "1-2 3 4 5", ""),
    (f"{BANNER} pattern general\n% 1 3 3\n2 1\n", "1-2 3", ""),
    (f"{BANNER} real general\n3 3 3\n1 2 1\n2 1 1\n3 1 0\n", "1-2 3", ""),
    (f"{BANNER} complex hermitian\n2 2 1\n2 1 0 1\n", "1-2", ""),
    (f"{BANNER} pattern symmetric\n1 2\n2 3\n3 4\n", PATH, ""),
    ("5 5 3\n1 2\n2 3\n3 4\n", PATH + " 5", ""),
    ("0 1\n1 2\n", "0-1 1-2", ""),
    ("1 2\n", "1-2", ""),
    ("1 2\n2 3\n3 1\n", "1-2 1-3 2-3", ""),
    ("3 3\n1 2\n1 3\n2 3\n", "1-2 1-3 2-3", ""),
    ("4 2\na b\nb c\n", "a-b b-c (isolated 1)", ""),
    ("10 20\n20 30\n", "10-20 20-30", ""),
    ("person1,person2\nAl,Bo\n", "Al-Bo", ""),
    ("Graph 1, order 3.\n010\n100\n000\n", "1-2 3", "for a title"),
    ("4 1\n0 1 0 0\n1 0 0 0\n0 0 0 0\n0 0 0 0\n", "1-2 3 4", ""),
    ("My graphs\nA_\n", "0-1", ""),
    (f"A small graph\n{GML}", "a-b", ""),
    ("1 2 {'weight': 3}\n2 3 {}\n3 4 {}\n", PATH, "the edge weights"),
    ("1\t\t2\n2 3\n 3\t4\n", PATH, ""),
    ("1 2 0,5\n2 3 1,5\n3 4 0\n", PATH, "kept the edges of weight 0"),
    ("# Nodes: 3 Edges: 2\n70 80\n80 95\n", "70-80 80-95", ""),
    ("% sym unweighted\n% 3 5 5\n1 2 1 99\n2 3 1 98\n3 4 1 97\n", PATH + " 5", ""),
    ("% bip unweighted\n% 2 1 2\n1 1\n1 2\n", "left 1-right 1 left 1-right 2", ""),
    ("one,other\n1,2\n2,3\n3,4\n", PATH, "for the names of the columns"),
    ("My graph,,\n,,\nWeight,From,To\n9,1,2\n9,2,3\n9,3,4\n", PATH, "for a title"),
    (",0,1\n0,1,2\n1,2,3\n2,3,4\n", PATH, "names of the columns"),
    ('"V1" "V2"\n"1" 2 3\n"2" 3 4\n"3" 1 2\n', PATH, ""),
    ('who,whom,times\n"Doe, J",Al Bo,3\n', "Doe, J-Al Bo", "names of the columns"),
    ("New York\tSan Jose\nSan Jose\tRome\n", "New York-San Jose San Jose-Rome", ""),
    ("u v\nv w\n", "u-v v-w", ""),
    ("c d\nd e\ne p\n", "c-d d-e e-p", ""),
    ("max bob\nbob min\n", "max-bob bob-min", ""),
    ("a A\nA b\nb a\n", "a-A a-b A-b", ""),
    ("0 1 0\n1 0 0\n0 0 0\n", "1-2 3", ""),
    ("0 1\n1 0\n", "1-2", ""),
    ("4\n0100\n1010\n0101\n0010\n", PATH, ""),
    ("[[0, 1, 0, 0],\n [1, 0, 1, 0],\n [0, 1, 0, 1],\n [0, 0, 1, 0]]\n", PATH, ""),
    ("1 1 0 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n", PATH, "dropped 1 loop and the directions"),
    ("0 5 0 0\n5 0 2 0\n0 2 0 7\n0 0 7 0\n", PATH, "the edge weights"),
    (",a,b,c\na,0,1,0\nb,1,0,0\nc,0,0,0\n", "a-b c", ""),
    (",c,b,a\na,0,1,0\nb,0,0,1\nc,0,0,0\n", "a-b c", ""),
    (",0,1,2\n0,0,1,0\n1,1,0,0\n2,0,0,0\n", "0-1 2", ""),
    ("0,1,2,3\n0,1,0,0\n1,0,0,0\n0,0,0,0\n0,0,0,0\n", "0-1 2 3", ""),
    ("a;b;c\nFALSE;TRUE;FALSE\nTRUE;FALSE;FALSE\nFALSE;FALSE;FALSE\n", "a-b c", ""),
    (">A geng 2\n>>graph6<<A_\n", "0-1", ""),
    (GML, "a-b", ""),
    (GML.replace('"b"', '"a"'), "1-2", ""),
    (GML.replace('"b"', '"&#233; ] # x" graphics [ id 7 x -1.5 ]'), "a-é ] # x", ""),
    (GML.replace("graph [", "graph [ directed 1 edge [ source 2 target 1 ]"), "a-b", "directions"),
    (
        XML.replace('"a"/>', '"a"><data key="k"><y:Node><node/></y:Node></data></node>', 1),
        "a-b",
        "",
    ),
    (f'\n<?xml version="1.0"?><!DOCTYPE graphml SYSTEM "graphml.dtd">{XML}', "a-b", ""),
    ("0 00\n00 01\n01 1\n", "0-00 00-01 01-1", ""),
    ("source,target\n1,2.0\n2,3.0\n3,4.0\n", PATH, ""),
    ("a|1 b|2\nb|2 c|3\n", "a|1-b|2 b|2-c|3", ""),
    ("a,b c,d\nc,d e,f\n", "a,b-c,d c,d-e,f", ""),
    ("Al Bo|Cy Di|3\nCy Di|Ed|4\n", "Al Bo-Cy Di Cy Di-Ed", "edge weights"),
    ("source,,target\n1,,2\n2,,3\n3,,4\n", PATH, ""),
    ("source,target,weight\n1,2,\n2,3,\n3,4,\n", PATH, ""),
    ("0,1,weight\n1,2,5\n2,3,5\n3,4,5\n", PATH, "names of the columns"),
    ("1 -- 2\n2 -- 3\n3 -- 4\n", PATH, ""),
    ("1 2 4\n2 1 3\n3 2 4\n4 1 3\n", "1-2 1-4 2-3 3-4", ""),
    ("4\n1 2\n2 1 3\n3 2 4\n4 3\n", PATH, ""),
    ("1 1 2\n2 2 1 3\n3 2 2 4\n4 1 3\n", PATH, ""),
    ("1: 2\n2: 3\n3: 4\n", PATH, ""),
    ("1:2\n2:1,3\n3:2,4\n4:3\n", PATH, ""),
    ("1 -> 2\n2 -> 1, 3\n3 -> 2, 4\n4 -> 3\n", PATH, ""),
    ("0 1 1\n0 0 1\n0 0 0\n", "1-2 1-3 2-3", "the directions"),
    (",a,b,c,d\na,-,x,,\nb,x,-,,\nc,,,-,x\nd,,,x,-\n", "a-b c-d", ""),
    (",a,b,c,d\na,NA,1,0,0\nb,,NA,0,0\nc,,,NA,1\nd,,,,NA\n", "a-b c-d", "directions"),
    ("{(1, 2), (2, 3), (3, 4)}", PATH, ""),
    ("(1, 2), (2, 3),\n(3, 4)\n", PATH, ""),
    ("[(np.int64(1), np.int64(2)), (2, 3), (3, 4)]", PATH, ""),
    ("defaultdict(<class 'set'>, {1: {2}, 2: {3}, 3: {4}, 5: set()})", PATH + " 5", ""),
    ("{'a': [('b', 2.5)], 'b': [('a', 2.5)]}", "a-b", ""),
    ("[[1], [0, 2], [1], []]", "0-1 1-2 3", ""),
    ("n = 5\nedges = [(1, 2), (2, 3), (3, 5)]\n", "1-2 2-3 3-5 4", ""),
    ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}', "a-b", ""),
    ('{"nodes": [{"id": 1, "w": 2}], "edges": []}', "1", "ignored 'w'"),
    (GML.replace("id 1", "id 1 weights 2"), "a-b", "ignored 'weights'"),
    (XML.replace("<graph>", '<key id="d" for="node" attr.name="cost"/><graph>'), "a-b", ""),
    ("*Network a\n*Vertices 5\n\n*Arcs\n1 2\n*Edgeslist\n3 2 4\n", PATH + " 5", ""),
    ('*Vertices 2\n1 "a"\n2 "a"\n*Edges\n1 2\n*Vector w\n*Vertices 2\n3\n4\n', "1-2", "*Vector"),
    ('My graph\ngraph G { a:p -- {b "c"}; d; /* } */ }\n', "a-b a-c d", "for a title"),
    (",0,1\n0,a,b\n1,b,c\n", "a-b b-c", "names of the columns"),
    ("| from | to |\n|---|---|\n| a | b |\n", "a-b", ""),
    ("[[1 2 3 3]\n [2 3 4 2]]", PATH, ""),
    ("graph6\nA_\n", "0-1", ""),
    ('graph "a {" {\n graph [name=a];\n a -- b }\n', "a-b", ""),
    ("My graph,,,,\n,,a,b,c\n,a,0,1,0\n,b,1,0,0\n,c,0,0,0\n", "a-b c", "for a title"),
    ("0\n1\n2 3\n3\n4\n", "2-3 0 1 4", ""),
    ("(0, 3);(3, 0)\n(0, 2);(3, 0)\n", "(0, 3)-(3, 0) (3, 0)-(0, 2)", ""),
    ("a,1 b,2\na,1 d,4\n", "a,1-b,2 a,1-d,4", ""),
    ("1 2\n#1 6\n2 3\n3 4\n", PATH, ""),
    ("#source #target\na b\nb c\n", "a-b b-c", ""),
    ("u v\nc u\n", "u-v u-c", ""),
]
REFUSED = [
    ("a;b x\na;b y\n", "blanks or ';' may part the cells"),
    ("2 0 1\n", "may be an edge"),
    ("0 1 1 0 2\n1 0 1 0 2\n1 1 0 1 3\n0 0 1 0 1\n2 2 3 1 8\n", "remove them if they are totals"),
    ("5 1 0 0 0\n1 2 1 0 0\n0 1 7 1 0\n0 0 1 3 1\n0 0 0 1 2\n", "diagonal may hold the weights"),
    ("weights 5 2 7 3\n0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", "line 1: the row has 5 cells"),
    ("id,label\n1,Al\n2,Bo\n3,Cy\nsource,target\n1,2\n", "does not show which two columns"),
    ("source,target\nname,name\nAl,Bo\n", "line 2: this row may belong to the header"),
    ("1 4 5\n0 2 3\n1 3 5\n1 2 4\n0 3 5\n0 2 4\n", "the neighbours of one vertex after another"),
    ('{"edges": [[1, 2]], "isolated": [3]}', "'isolated' may give the vertices"),
    ('{"edges": [[1, 2]], "weights": [3, 4]}', "'weights' may give the weights"),
    ("0\t1\n1\t2\n2\t3\n", "the names that pandas gives to columns"),
    ("2 #5\n#2 1\n1 #5\n", "does not show which two columns"),
    ("k -- m\nm -- #a\n#b -- #l\n", "line 3: '#b -- #l' may be a comment or a row"),
    ("#a, %i\nm, k\n", "line 1: '#a, %i' may be a comment or a row"),
    ("%c #a {'weight': 1.5}\nk #b {'weight': 2.5}\n", "may be a comment or a row"),
    ("(1, 3) friend\n(1, 6) foe\n(3, 6) kin\n", "line 1: "),
    ("(1, 3),friend\n(1, 6),foe\n(3, 6),kin\n", "does not show which two columns"),
    ("[((1, 3), 'friend'), ((1, 6), 'foe')]", "does not show which two columns"),
    ("0 01 friend\n0 1 foe\n1.0 1 kin\n", "does not show which two columns"),
    ("（0, 4）\n(0, 5)\n(1, 2)\n", "line 1: expected a title, or the start of the graph"),
    ("4 3\n1 2\n2 3\n3 4\n\n4 2\n1 3\n2 4\n", "cut off or holds more"),
    ("A 2\nB 2\nC 1\nD 1\n", "does not show which two columns"),
    ("id,label\n1,Ann\n2,Bo\n3,Cy\n", "does not show which two columns"),
    ("[('A', 2), ('B', 1), ('C', 1)]", "does not show which two columns"),
    ("1 knows 2\n2 knows 3\n3 likes 4\n", "does not show which two columns"),
    ("1 0 0 1 1\n1 1 0 0 0\n0 1 1 0 1\n0 0 1 1 0\n", "5 columns and 4 rows"),
    ("source,target\na,\nb,\n", "line 2: column 2 is empty"),
    ("node,degree\n1,2\n2,1\n3,1\n", "does not show which two columns"),
    ("a 2\nb 2\nc 1\nd 1\na b\na c\nb d\n", "'a' is an odd vertex"),
    ("4 3\n1 .5\n2 .5\n3 .5\n4 .5\n1 2\n2 3\n3 4\n", "4 rows, one for each vertex"),
    ("id,graph6\n1,D~{\n2,Dhc\n", "a column holds graphs in graph6"),
    ("name: petersen\nn: 10\n", "has no row of its own"),
    ("Graph 1\n0 : 1;\n1 : 0;\nGraph 2\n0 : ;\n", "line 4: a second row for its vertex"),
    ("   (2,1)   1\n   (1,2)   1\n", "a sparse matrix as it is printed"),
    ("[[0 1 ... 0]\n ...\n [0 0 ... 0]]\n", "printed with entries left out"),
    ("[(1, 2), (2, 3", "a bracket is never closed; is the file cut off?"),
    ("[(1, 2), (2, 3)]\n[(1, 2), (1, 3)]\n", "line 1: several values; keep one graph"),
    ("[[1, 3], [0, 2], [1, 3], [0, 2]]", "may be edges, or the neighbours"),
    ("[(1, __import__('os').getpid())]", "expected a list, a tuple, a dict"),
    ('{"a": ["b"], "b": [], "a": []}', "the key 'a' stands twice"),
    ('{"nodes": [{"id": 1}], "edges": [{"source": 1, "target": 2}]}', "'2', which is not a node"),
    ("graph { a -- b }\ngraph { c }\n", "a second graph follows"),
    ("graph {\n a -> b }\n", "not a sound DOT file: syntax error in line 2"),
    ("* #variable= 2 #constraint= 1\nmin: -1 x1 -1 x2 ;\n+1 x1 +1 x2 >= 1 ;\n", "an OPB file"),
    ("min: -1 x1 -1 x2 ;\n-1 x1 -1 x2 >= -1 ;\n", "an OPB file"),
    ("/* a */\nmax: 3x + 2y;\nc1: x + y <= 1;\nbin x, y;\n", "lp_solve's dialect"),
    ("3x + 2y;\nc1: x + y <= 1;\nint x, y;\n", "lp_solve's dialect"),
    ('"a title\n2 =m\n1\n3\n1.0 0.0\n0 1 1 1 1.0\n1 1 1 2 1.0\n', "an SDPA file"),
    (b"\x80\x04\x95\x05\0\0\0", "a Python pickle"),
    ("p edge 3 1\ne 1 4\n", "line 2: vertex 4 is out of range 1 to 3"),
    ("p edge 3 2\ne 0 1\ne 1 3\n", "line 3: vertex 3 is out of range 0 to 2"),
    ("e 1 2\ne 1 -2\n", "line 2: expected a whole number"),
    ("c\n\ne 1 2.0\n", "line 3: expected a whole number"),
    ("p edge 2 1\ne 1\n", "line 2: expected 'e VERTEX VERTEX'"),
    ("e 1 2 e 2 3\n", "line 1: expected 'e VERTEX VERTEX'"),
    ("p edge 3 2\ne 1 2\n", "line 1: the header promises 2 edges but 1 follow"),
    ("p edge 4 3\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", "line 1: the header promises 3 edges but 2"),
    ("p edge 3 0\np edge 3 0\n", "line 2: a second 'p' line"),
    ("e 1 5\np edge 3 1\n", "line 2: 3 vertices, but vertex 5"),
    ("e 1 " + "9" * 5000, "line 1: the number 999"),
    ("p edge 2 0\nn 1 nan\n", "line 2: the weight nan"),
    ("p edge 2 0\nn 1 2\nn 1 3\n", "line 3: vertex 1 already has another weight"),
    (b"11\np edge 2 1\n\0\x80\n", "take 2 bytes, but 3 follow"),
    ("4 4\n2 3 4\n1 3\n1 4\n1 3\n", "line 3: vertex 2 lists 3, but 3 does not list 2"),
    ("5 6\n2 3 4\n1 3\n", "is the file cut off"),
    ("3 2 10 2\n1 1 2\n1 1 1 3\n1 1 2\n", "line 1: each vertex has 2 weights"),
    (f"{BANNER} pattern general\n2 3 1\n1 2\n", "the shape (2, 3)"),
    (f"{BANNER} pattern general\n% 3 3 2\n1 2\n", "line 2: the header promises 2 edges"),
    ("5 9\n1 2\n2 3\n", "a file that is cut off"),
    ("# Nodes: 3 Edges: 3\n1 2\n", "line 1: the header promises 3 edges but 1 follow"),
    ("3\n2\n1 2\n2 4\n", "line 4: '4' is out of the range"),
    ("1 2\n2 3\n3 4\n4 x\n", "line 4: 'x' is an odd vertex"),
    ("1 2\n2 3\n-1 -1\n", "line 3: '-1' is an odd vertex"),
    ("1 2\n2 3\n0 0\n", "line 3: '0 0' may only mark the end"),
    ("0.5 0.25\n0.1 0.7\n", "line 1: '0.5' is an odd vertex"),
    ("from,to\na,b\nb,NA\n", "line 3: 'NA' is an odd vertex"),
    ("from,to\n1,2\n#N/A,3\n", "line 3: '#N/A' is an odd vertex"),
    ("from,to,weight\na,,1\n", "line 2: column 2 is empty"),
    ("0 1 2\n1 2\n", "line 1: the row has a length of 3"),
    ("a 1 2\nb 2 3\n", "does not show which two columns"),
    ("1 1 2\n2 1 3\n3 1 4\n4 2 3\n5 2 4\n6 3 4\n", "does not show which two columns"),
    ("1 A\n2 B\n#\n1 2\n", "the Trivial Graph Format"),
    ("t # 0\nv 0 3\nv 1 7\ne 0 1\n", "a file of gSpan"),
    ("5 6\n1 2\n2 3\n3 4\n4 5\n5 1\n1 7\n", "line 1: '5 6' may be an edge, or the numbers"),
    ("3 1\na b\nb c\n", "line 1: '3 1' may be an edge, or the numbers"),
    ("a pp b\nb pp c\n", "does not show which two columns"),
    ("a,#b\n#b,c\na,c\n", "line 2: '#b,c' may be a comment or a row"),
    ("1 2 1\n1 3 0\n1 4 0\n2 3 1\n2 4 0\n3 4 1\n", "every pair is listed, some with the value 0"),
    ("0 1 0 0\n1 0 1 0\n0 1 0 1\n", "line 3: the matrix has 4 columns and 3 rows"),
    ("0 1 2 3\n1 0 1 2\n2 1 0 1\n3 2 1 0\n", "does not say which pairs are edges"),
    (",x,y,z\na,0,1,0\nb,0,0,1\nc,0,0,0\n", "rows and columns are not alike"),
    (GML.replace("target 2", "target 3"), "line 1: an edge ends at '3', which is not a node"),
    (GML.replace("id 2", "id 1"), "line 1: a second node with the id '1'"),
    (f"{GML}\n{GML}", "line 2: a second or nested graph"),
    (XML.replace("<edge", "<hyperedge"), "a hyperedge is not part of a plain graph"),
    ("", "no graph here"),
    ("p cnf 3 1\n1 -2 0\n", "a DIMACS or PACE problem other than a graph"),
    ("<!DOCTYPE html>\n<html>", "a web page"),
    ("version https://git-lfs.github.com/spec/v1\nsize 9\n", "a Git LFS pointer"),
    (b"PK\x03\x04\0\0", "a zip archive"),
    (b"\x1f\x8b\x08\x00\x00", "the archive ends too early"),
]
# content, and the graph for each set of options that the message offers, in their order
AMBIGUOUS = [
    ("Ann Bo\nBo ann\n", ["Ann-Bo Bo-ann"]),
    ("é x\nx e\u0301\n", ["é-x x-e\u0301"]),
    ("4 3\n1 2\n1 3\n1 4\n", ["1-2 1-3 1-4 3-4", "1-2 1-3 1-4"]),
    ("n m\n5 3\n1 2\n2 3\n3 4\n", [PATH.replace("3-4", "3-4 3-5"), PATH + " 5"]),
    ("4 2\n0 1\n1 2\n", ["0-1 1-2 2-4", "0-1 1-2 2-4 3", "0-1 1-2 3"]),
    ("5\n1 2\n2 3\n3 4\n", [PATH + " 5"]),
    ("3 0\n", ["0-3", "0-3 1 2", "1 2 3"]),
    ("# 5 vertices\n1 2\n2 3\n", ["1-2 2-3", "1-2 2-3 4 5"]),
    ("1 2\n2 4\n", ["1-2 2-4", "1-2 2-4 3"]),
    ("[(1, 2), (2, 4)]", ["1-2 2-4", "1-2 2-4 3"]),
    ("0,1\n1,2\n2,3\n3,4\n", ["0-1 " + PATH, PATH]),
    (HEXAGON, ["1-2 1-6 2-3 3-4 4-5 5-6", "1-3 1-5 2-4 2-6 3-5 4-6"]),
    ("who whom\nAl Bo\n", ["Al-Bo", "who-whom Al-Bo"]),
    ("u v\na b\n", ["a-b", "u-v a-b"]),
    ("1 2\n3\n4 1\n", ["1-2 1-4 3"]),
    ("1.1 1.10\n1.10 1.2\n", ["1.1-1.10 1.10-1.2"]),
    ("1 knows 2\n2 knows 3\n3 likes 4\n", [PATH]),
    ("year,a,b\n2001,1,2\n2001,2,3\n2002,3,4\n", [PATH]),
    ("2001 1 2\n2001 2 3\n2002 3 4\n", ["1-2001 2-2001 3-2002", PATH]),
    ("Petersen\na b c\nb a\nc a\n", ["a-b a-c", "a-b a-c Petersen"]),
    ("a\tb c\nb\ta\nc\ta\n", ["a-b a-c", "a-b c a-b a-c"]),
    ("2,3,5\n0,0,1\n0,0,1\n1,1,0\n", ["2-5 3-5"]),
    ("1,0,0,1\n2,0,0,1\n4,1,1,0\n", ["1-4 2-4"]),
    ("4 3\n1 5\n2 7\n3 1\n4 2\n1 2\n2 3\n3 4\n", [PATH]),
]
# content, options, graph
SETTLED = [
    ("x,Who,Whom\n7,a,b\n7,b,c\n", {"columns": "whom,WHO"}, "b-a b-c"),
    ("My graph\nx y z\nq 1 2\nq 2 3\n", {"columns": ["y", "z"]}, "1-2 2-3"),
    ("q 1 2 r\nq 2 3 r\n", {"columns": (2, 3), "header": False}, "1-2 2-3"),
    ("1 2 3\n\n7\n1 2\n2 3\n", {"skip_rows": 3}, "1-2 2-3"),
    ("0 1\n1 2\n", {"vertices": "4"}, "0-1 1-2 3"),
    ("a b\nb c\n", {"vertices": 4}, "a-b b-c (isolated 1)"),
    ("one other\n1 2 5\n2 3 5\n3 4 5\n", {"header": True}, PATH),
    ("one other\n1 2\n2 3\n3 4\n", {"header": True}, PATH),
    ("My small graph\nA B\nB C\n", {"header": False}, "A-B B-C"),
    ("from,to\nb,NA\n", {"vertices": "named"}, "b-NA"),
]


@pytest.mark.parametrize(("content", "graph", "note"), READ)
def test_quirks(tmp_path, content, graph, note):
    instance = read(tmp_path, content)
    assert described(instance) == graph
    assert note in "; ".join(instance.notes)


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=lambda value: value[:40])
def test_bad_files_name_the_place_and_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=r"graph\.txt") as raised:
        read(tmp_path, content, "graph.txt")
    assert message in str(raised.value)


@pytest.mark.parametrize(("content", "graphs"), AMBIGUOUS)
def test_a_doubt_shows_the_rows_and_the_options_that_settle_it(tmp_path, content, graphs):
    with pytest.raises(InputError, match="The first rows: '") as raised:
        read(tmp_path, content)
    assert [described(read(tmp_path, content, **one)) for one in advised(raised.value)] == graphs


@pytest.mark.parametrize(("content", "options", "graph"), SETTLED)
def test_the_options_for_tables(tmp_path, content, options, graph):
    assert described(read(tmp_path, content, **options)) == graph


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "1"}, "expected two"),
        ({"columns": "1,1"}, "expected two"),
        ({"columns": "1,3"}, "there are no columns '1,3'"),
        ({"columns": "a,b"}, "there are no columns 'a,b'"),
        ({"skip_rows": -1}, "0 or more"),
        ({"skip_rows": 9}, "no graph here"),
        ({"vertices": "all"}, "their number, or 'named'"),
        ({"vertices": 3}, "line 3: '4' is out of the range"),
        ({"vertices": 10**9}, "more than the limit"),
    ],
)
def test_options_that_do_not_fit(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, "1 2\n2 3\n3 4\n", **options)


def test_the_extension_decides_between_two_readings(tmp_path):
    assert read(tmp_path, HEXAGON, "a.graph").file_format == "metis"
    assert read(tmp_path, "a b c\nb a\nc a\n", "a.graph").file_format == "adjlist"
    assert read(tmp_path, HEXAGON, "a.edges").file_format == "edgelist"


@pytest.mark.parametrize(
    "content",
    [
        "p edge 2 1\nn 1 2.5\ne 1 2\n",
        "p edge 2 1\nv 1 2.5\nv 2 1\ne 1 2\n",
        b"19\np edge 2 1\nn 1 2.5\n\0\x80",
        "2 1 10\n2.5 2\n1 1\n",
        GML.replace("id 1", "id 1 weight 2.5"),
        XML.replace("<graph>", '<key id="d" for="node" attr.name="weight"/><graph>').replace(
            'id="a"/>', 'id="a"><data key="d">2.5</data></node>'
        ),
    ],
)
def test_vertex_weights(tmp_path, content):
    assert read(tmp_path, content).problem.weights.tolist() == [2.5, 1]
    assert not read(tmp_path, content, unweighted=True).problem.weighted


@pytest.mark.parametrize("name", ["a.clq", "a.CLQ.b", "a.clq.b.gz", "a.clq.txt"])
def test_clique_files_are_complemented_unless_told(tmp_path, name):
    text = "p edge 3 1\ne 1 2\n"
    instance = read(tmp_path, text, name)
    assert (instance.name, described(instance), instance.complemented) == ("a", "1-3 2-3", True)
    assert "complement" in instance.notes[0]
    assert described(read(tmp_path, text, name, complement=False)) == "1-2 3"
    assert described(read(tmp_path, text, "a.clq.stb")) == "1-2 3"
    assert described(read(tmp_path, text, "a.col", complement=True)) == "1-3 2-3"


def test_the_options_have_the_same_names_everywhere(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("9,9\nyear,p,q\n7,1,2\n7,2,4\n")
    flags = ["--skip-rows", "1", "--header", "--columns", "2,3", "--vertices", "5"]
    row = info(str(path), *flags)
    assert (row["n"], row["m"]) == (5, 2)
    options = {"skip_rows": 1, "header": True, "columns": ["p", "q"], "vertices": 5}
    assert lstui.solve(path, "exact", **options).integer_bound == 4
    (tmp_path / "plan.toml").write_text(
        tomli_w.dumps({"instances": ["a.csv"], "settings": options})
    )
    (one,) = RequestExpander(Request(tmp_path, (str(tmp_path / "plan.toml"),))).jobs()
    assert one.job.instance.sha256 == row["sha256"]
    assert "--no-header" in Request(tmp_path, options={"header": False}).command()
