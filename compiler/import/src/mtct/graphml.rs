//! `tracks.graphml`: vertices that may be block borders, and directed edges with lengths and speeds.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;

use crate::outcome::{ImportError, Result};
use crate::words::quote;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VertexId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EdgeId(pub usize);

#[derive(Default)]
pub struct Graph {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    vertex_ids: FxHashMap<String, VertexId>,
    edge_ids: FxHashMap<(VertexId, VertexId), EdgeId>,
}

pub struct Vertex {
    pub name: String,
    pub is_border: bool,
}

pub struct Edge {
    pub from: VertexId,
    pub to: VertexId,
    /// In metres, and in metres a second.
    pub length: f64,
    pub speed: f64,
}

/// A `node` or an `edge` as the file has it, with its `data` among its attributes.
struct Element {
    is_edge: bool,
    offset: usize,
    values: FxHashMap<String, String>,
}

impl Graph {
    pub fn vertex(&self, name: &str) -> Option<VertexId> {
        self.vertex_ids.get(name).copied()
    }

    pub fn edge(&self, from: VertexId, to: VertexId) -> Option<EdgeId> {
        self.edge_ids.get(&(from, to)).copied()
    }

    pub fn parse(file: &str, text: &str) -> Result<Self> {
        let error = |offset: usize, message: String| {
            let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
            ImportError::at(format!("{file}, line {line}"), message)
        };
        let (elements, is_directed) = elements(text).map_err(|(offset, message)| error(offset, message))?;
        let mut graph = Self::default();
        // An edge may come before its vertices.
        for element in
            elements.iter().filter(|each| !each.is_edge).chain(elements.iter().filter(|each| each.is_edge))
        {
            let added = if element.is_edge {
                graph.add_edge(element, is_directed)
            } else {
                graph.add_vertex(element)
            };
            added.map_err(|message| error(element.offset, message))?;
        }
        if graph.edges.is_empty() {
            return Err(ImportError::at(file, "it has no edge"));
        }
        Ok(graph)
    }

    fn add_vertex(&mut self, element: &Element) -> std::result::Result<(), String> {
        let name = element.text("id")?;
        if self.vertex_ids.insert(name.to_owned(), VertexId(self.vertices.len())).is_some() {
            return Err(format!("there is a node {} already", quote(name)));
        }
        self.vertices.push(Vertex { name: name.to_owned(), is_border: element.number("type", 0.0)? != 0.0 });
        Ok(())
    }

    fn add_edge(&mut self, element: &Element, is_directed: bool) -> std::result::Result<(), String> {
        let end = |key: &str| {
            let name = element.text(key)?;
            self.vertex(name).ok_or_else(|| format!("there is no node {}", quote(name)))
        };
        let (source, target) = (end("source")?, end("target")?);
        let (length, speed) = (element.number("length", 0.0)?, element.number("max_speed", 0.001)?);
        for (from, to) in
            [(source, target), (target, source)].into_iter().take(if is_directed { 1 } else { 2 })
        {
            if from == to || self.edge_ids.insert((from, to), EdgeId(self.edges.len())).is_some() {
                return Err("the edge repeats another, or joins a node to itself".to_owned());
            }
            self.edges.push(Edge { from, to, length, speed });
        }
        Ok(())
    }
}

impl Element {
    fn text(&self, key: &str) -> std::result::Result<&str, String> {
        let what = if self.is_edge { "edge" } else { "node" };
        self.values.get(key).map(String::as_str).ok_or_else(|| format!("the {what} has no `{key}`"))
    }

    fn number(&self, key: &str, least: f64) -> std::result::Result<f64, String> {
        let text = self.text(key)?.trim();
        let number = text.parse().ok().filter(|number| (least..=1e9).contains(number));
        number.ok_or_else(|| format!("`{key}` is {}, not a number from {least} to 10^9", quote(text)))
    }
}

/// The nodes and edges, and whether edges have a direction. An error comes with its offset.
fn elements(text: &str) -> std::result::Result<(Vec<Element>, bool), (usize, String)> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut elements, mut is_directed): (Vec<Element>, bool) = (Vec::new(), true);
    let mut key_names: FxHashMap<String, String> = FxHashMap::default();
    // Whether the last element is still open, and the name of the value that is being read into it.
    let (mut is_open, mut reading): (bool, Option<String>) = (false, None);
    let mut depth: usize = 0;
    loop {
        let offset = reader.buffer_position() as usize;
        let malformed = |error: &dyn std::fmt::Display| (offset, format!("this is not XML: {error}"));
        match reader.read_event().map_err(|error| malformed(&error))? {
            Event::Start(tag) => {
                depth += 1;
                let mut values = attributes(&tag).map_err(|error| malformed(&error))?;
                match tag.local_name().into_inner() {
                    "key" => key_names.extend(values.remove("id").zip(values.remove("attr.name"))),
                    "graph" => {
                        is_directed = values.get("edgedefault").is_none_or(|kind| kind != "undirected")
                    }
                    kind @ ("node" | "edge") => {
                        elements.push(Element { is_edge: kind == "edge", offset, values });
                        is_open = true;
                    }
                    "data" if is_open => {
                        reading = values.get("key").and_then(|key| key_names.get(key)).cloned()
                    }
                    _ => {}
                }
            }
            Event::Text(content) => {
                if let Some((key, element)) = reading.take().zip(elements.last_mut()) {
                    element.values.entry(key).or_insert_with(|| content.xml10_content().into_owned());
                }
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                reading = None;
                is_open &= !["node", "edge"].contains(&tag.local_name().into_inner());
            }
            Event::Eof if depth > 0 => return Err(malformed(&"the file ends too soon")),
            Event::Eof => return Ok((elements, is_directed)),
            _ => {}
        }
    }
}

fn attributes(tag: &BytesStart) -> quick_xml::Result<FxHashMap<String, String>> {
    let mut values: FxHashMap<String, String> = FxHashMap::default();
    for attribute in tag.attributes() {
        let attribute = attribute?;
        let value = attribute.normalized_value(XmlVersion::Explicit1_0)?.into_owned();
        values.insert(attribute.key.into_inner().to_owned(), value);
    }
    Ok(values)
}
