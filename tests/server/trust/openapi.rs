//! The OpenAPI document is the server's own, and a program written against a released one must keep working.

use std::{cell::RefCell, collections::HashMap, env, fs};

use serde_json::{Value, json};

use super::released::{releases, unpacked};
use crate::harness::Server;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Flow {
    Request,
    Response,
}

struct Comparison<'a> {
    old: &'a Value,
    new: &'a Value,
    /// By the pair of references.
    known: RefCell<HashMap<(String, Flow), Verdict>>,
}

/// The first break.
type Verdict = Result<(), String>;

fn require(holds: bool, broken: impl FnOnce() -> String) -> Verdict {
    holds.then_some(()).ok_or_else(broken)
}

/// A list, a single value, or nothing.
fn items(value: &Value) -> Vec<&Value> {
    value
        .as_array()
        .map_or_else(|| [value].into_iter().filter(|value| !value.is_null()).collect(), |list| list.iter().collect())
}

fn fields(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

fn is_within(part: &Value, whole: &Value) -> bool {
    items(part).iter().all(|item| items(whole).contains(item))
}

fn resolved<'a>(document: &'a Value, schema: &'a Value) -> &'a Value {
    schema["$ref"].as_str().map_or(schema, |target| document.pointer(&target[1..]).unwrap())
}

impl Comparison<'_> {
    fn of(old: &Value, new: &Value) -> Verdict {
        let comparison = Comparison { old, new, known: RefCell::default() };
        for (path, operations) in fields(&old["paths"]) {
            for (method, operation) in fields(operations) {
                let outcome = comparison.operation(operation, &new["paths"][path][method]);
                outcome.map_err(|broken| format!("{method} {path}: {broken}"))?;
            }
        }
        Ok(())
    }

    fn operation(&self, old: &Value, new: &Value) -> Verdict {
        require(new.is_object(), || "it is gone".into())?;
        require(old["security"] == new["security"], || "it needs another sign-in".into())?;
        let parameter = |operation: &Value, like: &Value| {
            let found = items(&operation["parameters"])
                .into_iter()
                .find(|each| each["name"] == like["name"] && each["in"] == like["in"]);
            found.cloned().unwrap_or_default()
        };
        for each in items(&old["parameters"]) {
            self.schema(&each["schema"], &parameter(new, each)["schema"], Flow::Request)?;
        }
        for each in items(&new["parameters"]).into_iter().filter(|each| each["required"] == true) {
            require(parameter(old, each)["required"] == true, || format!("{} is now required", each["name"]))?;
        }
        require(old["requestBody"].is_object() || new["requestBody"]["required"] != true, || {
            "it now needs a body".into()
        })?;
        self.content(&old["requestBody"], &new["requestBody"], Flow::Request)?;
        fields(&old["responses"]).try_for_each(|(status, response)| {
            require(new["responses"][status].is_object(), || format!("{status} is gone"))?;
            self.content(response, &new["responses"][status], Flow::Response)
        })
    }

    fn content(&self, old: &Value, new: &Value, flow: Flow) -> Verdict {
        fields(&old["content"])
            .try_for_each(|(kind, body)| self.schema(&body["schema"], &new["content"][kind]["schema"], flow))
    }

    fn schema(&self, old: &Value, new: &Value, flow: Flow) -> Verdict {
        if old.get("$ref").is_none() || new.get("$ref").is_none() {
            return self.shape(resolved(self.old, old), resolved(self.new, new), flow);
        }
        let pair = (format!("{}{}", old["$ref"], new["$ref"]), flow);
        if let Some(verdict) = self.known.borrow().get(&pair) {
            return verdict.clone();
        }
        // A schema that refers to itself is taken as sound until the rest of it has been compared.
        self.known.borrow_mut().insert(pair.clone(), Ok(()));
        let verdict = self.shape(resolved(self.old, old), resolved(self.new, new), flow);
        self.known.borrow_mut().insert(pair, verdict.clone());
        verdict
    }

    /// What is sent may only become freer and what is answered only more definite, except that enums and variants grow.
    fn shape(&self, old: &Value, new: &Value, flow: Flow) -> Verdict {
        require(old.is_null() || !new.is_null(), || "it is gone".into())?;
        let (narrow, wide) = if flow == Flow::Request { (old, new) } else { (new, old) };
        require(is_within(&narrow["type"], &wide["type"]), || format!("its type is now {}", new["type"]))?;
        require(is_within(&wide["required"], &narrow["required"]), || {
            format!("the required fields are now {}", new["required"])
        })?;
        require(old["format"] == new["format"], || format!("its format is now {}", new["format"]))?;
        let may_be_listed = old["enum"].is_array() || flow == Flow::Response;
        require(new["enum"].is_null() || (may_be_listed && is_within(&old["enum"], &new["enum"])), || {
            "a value is gone".into()
        })?;
        for (limit, sign) in [
            ("minimum", -1.0),
            ("minLength", -1.0),
            ("minItems", -1.0),
            ("maximum", 1.0),
            ("maxLength", 1.0),
            ("maxItems", 1.0),
        ] {
            let room = |schema: &Value| schema[limit].as_f64().map_or(f64::INFINITY, |limit| limit * sign);
            require(flow == Flow::Response || room(new) >= room(old), || format!("its {limit} is tighter"))?;
        }
        for (name, field) in fields(&old["properties"]) {
            self.schema(field, &new["properties"][name], flow).map_err(|broken| format!("{name}: {broken}"))?;
        }
        for inner in ["items", "additionalProperties"].into_iter().filter(|inner| old[inner].is_object()) {
            self.schema(&old[inner], &new[inner], flow)?;
        }
        for (list, variant) in ["oneOf", "anyOf", "allOf"]
            .into_iter()
            .flat_map(|list| items(&old[list]).into_iter().map(move |each| (list, each)))
        {
            let is_kept = [list, if list == "oneOf" { "anyOf" } else { list }]
                .into_iter()
                .flat_map(|list| items(&new[list]))
                .any(|candidate| self.schema(variant, candidate, flow).is_ok());
            require(is_kept, || format!("nothing stands for {variant:.200}"))?;
        }
        let demands_more = flow == Flow::Request && items(&new["allOf"]).len() > items(&old["allOf"]).len();
        require(!demands_more, || "it must fit one more schema".into())
    }
}

fn current() -> Value {
    serde_json::from_str(include_str!("../../../docs/openapi.json")).unwrap()
}

#[test]
fn the_document_has_only_grown_since_each_release() {
    for release in releases() {
        let released = serde_json::from_str(&unpacked(&release.join("openapi.json.gz"))).unwrap();
        assert_eq!(Comparison::of(&released, &current()), Ok(()), "{}", release.display());
    }
}

#[test]
fn a_breaking_change_is_told_from_growth() {
    let changed = |pointer: &str, field: &str, value: Value| {
        let mut document = current();
        let object = document.pointer_mut(pointer).unwrap_or_else(|| panic!("{pointer}")).as_object_mut().unwrap();
        let before = if value.is_null() { object.remove(field) } else { object.insert(field.to_owned(), value) };
        assert!(before.is_some() || object.contains_key(field), "{pointer}/{field}");
        Comparison::of(&current(), &document)
    };
    let (events, schemas) = ("/paths/~1api~1v1~1lines~1{line}~1events/get", "/components/schemas");
    for (pointer, field, value) in [
        ("/paths".to_owned(), "/api/v1/lines", Value::Null),
        (format!("{events}/responses"), "200", Value::Null),
        (format!("{events}/parameters/1"), "required", json!(true)),
        (format!("{events}/parameters/1"), "name", json!("since")),
        (format!("{events}/parameters/2/schema"), "maximum", json!(10)),
        (format!("{schemas}/Token/properties"), "expires_at", Value::Null),
        (format!("{schemas}/Token"), "required", json!([])),
        (format!("{schemas}/Token/properties/token"), "type", json!(["string", "null"])),
        (format!("{schemas}/Credentials"), "required", json!(["name", "password", "scope"])),
        (format!("{schemas}/Role"), "enum", json!(["admin"])),
        (format!("{schemas}/Holds/properties"), "freed", Value::Null),
        (
            format!("{schemas}/Command"),
            "oneOf",
            json!(items(&current()["components"]["schemas"]["Command"]["oneOf"])[1..]),
        ),
    ] {
        assert!(changed(&pointer, field, value).is_err(), "{pointer}/{field}");
    }
    for (pointer, field, value) in [
        (format!("{schemas}/Token/properties"), "more", json!({ "type": "string" })),
        (format!("{schemas}/Credentials"), "required", json!(["name"])),
        (format!("{schemas}/Scope"), "enum", json!(["read", "work", "full", "more"])),
    ] {
        assert_eq!(changed(&pointer, field, value), Ok(()));
    }
}

/// `UPDATE_OPENAPI=1 cargo test` rewrites the file. A released route, field or code may not go from it.
#[tokio::test]
async fn the_openapi_document_is_the_one_in_the_docs_and_is_whole() {
    let server = Server::training();
    let document = server.anonymous().get("/api/v1/openapi.json").await;
    for reference in document.text.split("\"#/components/schemas/").skip(1).map(|rest| rest.split('"').next().unwrap())
    {
        assert!(document.json["components"]["schemas"].get(reference).is_some(), "no schema {reference}");
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/openapi.json");
    if env::var_os("UPDATE_OPENAPI").is_some() {
        fs::write(path, format!("{:#}\n", document.json)).unwrap();
    }
    assert!(
        serde_json::from_slice::<Value>(&fs::read(path).unwrap()).unwrap() == document.json,
        "docs/openapi.json is out of date"
    );
}
