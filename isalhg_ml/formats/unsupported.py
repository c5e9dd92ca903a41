"""Text formats that are not read, so that a refusal can name them and say what to do."""

from __future__ import annotations

import re

from isalhg_ml.errors import InputError
from isalhg_ml.formats.locations import plain_name, sibling
from isalhg_ml.formats.text.lines import TextFile

_VIA_NETWORKX = "load it with NetworkX and use as_hypergraph"
_AS_EDGES = "save it with one edge a line, or as HIF"
_AS_MESH = "export it as OFF or OBJ"
_HGF = "SimpleHypergraphs.jl's HGF; save it there as HIF"
_VIA_RDKIT = "load it with RDKit and pass the Mol objects"

# Patterns for the start of the text, comments included.
_BY_START = {
    r"version https://git-lfs": "a Git LFS pointer; fetch the data with git lfs pull",
    r"ply\n": f"a PLY mesh; {_AS_MESH}",
    r"solid\b.*\n\s*facet ": f"an STL mesh; {_AS_MESH}",
    r"# vtk DataFile|\$MeshFormat": f"a VTK or Gmsh mesh; {_AS_MESH}",
    r"(?s).{0,2000}?<gexf": f"GEXF; {_VIA_NETWORKX}",
    r"(#.*\n)*LEDA\.GRAPH": f"a LEDA graph; {_VIA_NETWORKX}",
    r"\(tlp ": "a Tulip graph; save it as GML",
    r">>digraph6<<|(&[?-~]+\n)+\s*\Z": "digraph6, which is not read; save the graphs as GraphML",
    r"(.*\n){3}.*V[23]000\n": f"a MOL or SDF file; {_VIA_RDKIT}",
    r"@<TRIPOS>|(HEADER|HETATM|ATOM  ) {2}.{40}": f"a MOL2 or PDB file; {_VIA_RDKIT}",
    r"\d+\n.*\n([A-Z][a-z]?(\s+-?\d*\.\S+){3}.*\n)": "an XYZ file, which has atoms but no bonds",
    r"#.*\n# GMT \w{3} \w{3} .*\n": (
        "an adjacency list of NetworkX; load it with its read_adjlist or read_multiline_adjlist "
        "and use as_hypergraph"
    ),
    r"% bip \w+": (
        "a bipartite network of KONECT; pass --node-column 1 --edge-column 2 --no-header"
    ),
    r"% a?sym \w+": "a network of KONECT; pass --member-columns 1,2, and --ordered for arcs",
}
# Patterns for the lines that are no comments.
_BY_CONTENT = {
    r"(?i)\*(vertices|network)\b": f"a Pajek network; {_VIA_NETWORKX}",
    r"(?i)dl\b[\s,]+n[mr]?\s*=": "a UCINET DL file; save it as GraphML or GML",
    r"(?i)\*node (data|properties)": "a Netdraw VNA file; save it as GraphML or GML",
    r"(?i)nodedef>": "a GDF file; save it as GraphML or GML",
    r"(?i)(/\*(?s:.*?)\*/\s*)?(strict\s+)?(di)?graph\b[^\n\[]*\s*\{": (
        f"Graphviz's DOT; {_VIA_NETWORKX}"
    ),
    r"(?i)@relation\s": "ARFF; save the table as CSV",
    r"@prefix |(<[^<>\s]+> ){2}.+ ?\.\n": "RDF; save one fact a line, and pass --ordered",
    r"<(\?xml|!(?i:doctype)|(?i:html)|\w+[ >])": "XML or a web page, not a format that is read",
    r"\d+ \d+\n(\d+=\S+ |\|\| )*(\d+=\S+|\|\|)\n": _HGF,
    r'(?=(?s:.*)"v2he")\{': "SimpleHypergraphs.jl's JSON; save it there as HIF",
    r"(c( .*)?\n)*p [a-z]+ \d+ \d+( \d+)?\n": (
        f"a DIMACS or PACE problem other than CNF; {_AS_EDGES}"
    ),
    r"t (# )?-?\d+.*\nv \d+ ": f"gSpan's list of graphs; {_AS_EDGES}",
    r"[\w:.-]+ ?\([^()\n]+\)[,.]\n([\w:.-]+ ?\(|\Z)": (
        f"HyperBench's list of atoms, such as e(a,b); {_AS_EDGES}"
    ),
    r"(\S+( \d+:[-+\d.e]+)+\n){2}": "LIBSVM's sparse vectors, not a format that is read",
    r"((\d+ )+-1 )+-2\n": f"SPMF's list of sequences; {_AS_EDGES}",
    r">\S.*\n[A-Za-z*-]{10,}\n": "FASTA, not a format that is read",
}
_BY_SUFFIX = {
    ".gmt": "a GMT file of gene sets; pass --member-columns 3- --delimiter tab --no-header",
    ".hgf": _HGF,
    ".adjlist": "an adjacency list; load it with NetworkX's read_adjlist and use as_hypergraph",
    ".lgl": "an LGL graph; load it with igraph and save it as GraphML",
    ".metis": f"a METIS graph; {_AS_EDGES}",
    ".patoh": "a PaToH hypergraph; save it for hMETIS, or with one edge a line",
    ".sif": "Cytoscape's SIF; for one pair a line, pass --member-columns 1,3 --no-header",
    ".yaml": "YAML; save it as JSON",
    ".yml": "YAML; save it as JSON",
}
_LINES = 40
_WIDTH = 2000


def refuse_unsupported(file: TextFile) -> None:
    start, content = (
        "".join(f"{line[:_WIDTH].strip()}\n" for line in lines[:_LINES]).lstrip("\n")
        for lines in (file.head, file.head_content)
    )
    # The first line of a MOL file may be blank, and `lstrip` has then taken it.
    raw = "".join(f"{line[:_WIDTH].rstrip()}\n" for line in file.head[:_LINES])
    found = [what for pattern, what in _BY_START.items() if _starts(pattern, start, raw)]
    if not re.search(r"<(\w+:)?graphml", content):
        found += (what for pattern, what in _BY_CONTENT.items() if re.match(pattern, content))
    found += [_BY_SUFFIX[file.suffix]] if file.suffix in _BY_SUFFIX else []
    path = file.path
    if path and plain_name(path) == "edge.csv" and sibling(path, "num-edge-list.csv"):
        found.append("part of an OGB dataset; load it with the ogb package and pass its graphs")
    if found:
        raise InputError(f"the file is {found[0]}")


def _starts(pattern: str, *texts: str) -> bool:
    return any(re.match(pattern, text) for text in texts)
