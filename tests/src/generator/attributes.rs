//! What a segment or a train says about itself.

use super::Service;
use super::draft::Draft;

impl Draft<'_> {
    /// Declares a segment. Give two the same attributes to make them alike.
    pub fn segment(&mut self, name: &str, from: &str, to: &str, attributes: &str) {
        self.add(format!("segment {name}: {from} -- {to} {attributes};"));
    }

    pub fn segment_attributes(&mut self) -> String {
        if !self.dialect.has_long_trains {
            return self.roomy_attributes();
        }
        let is_empty = self.chance(self.zero_share / 3);
        let length = self.pick(&["0.5", "0.5", "1", "1", "1.5", "2", "3", "4"]);
        self.attributes(if is_empty { "0" } else { length })
    }

    /// Those of a segment that is as long as any train.
    pub fn roomy_attributes(&mut self) -> String {
        let length = if self.dialect.has_long_trains {
            self.pick(&["2", "2", "2.5", "3", "4"])
        } else {
            self.pick(&["1", "2", "3", "4", "5", "6"])
        };
        self.attributes(length)
    }

    fn attributes(&mut self, length: &str) -> String {
        let mut parts = Vec::new();
        let has_length = self.dialect.has_units && (self.dialect.has_braking || self.chance(75));
        if !has_length || self.chance(25) {
            parts.push(format!("takes {}", self.duration(6)));
        }
        if has_length {
            parts.push(format!("length %{length} speed {}", self.speed(10)));
        }
        if self.extension(6) {
            parts.push(format!("buffer {}", self.margin(4)));
        }
        parts.join(" ")
    }

    /// The same, but for a buffer, or for a length that some trains do not fit. Failing that, any others.
    pub fn almost_the_same_attributes(&mut self, usual: &str) -> String {
        if !usual.contains("buffer") && self.extension(35) {
            return format!("{usual} buffer {}", self.margin(6));
        }
        match usual.split_once("length ").and_then(|(before, rest)| Some((before, rest.split_once(' ')?.1))) {
            Some((before, after)) if self.dialect.has_long_trains && self.chance(70) => {
                format!("{before}length {} {after}", self.pick(&["%0.5", "%1", "%1.5"]))
            }
            _ => self.segment_attributes(),
        }
    }

    /// The end of a network's `transition`.
    pub fn move_time(&mut self) -> String {
        if self.chance(20 + self.zero_share) { String::new() } else { format!(" takes {}", self.duration(3)) }
    }

    /// Each property that a train of the service could have, and its stock too. The likeliest come first.
    pub fn properties(&mut self, service: &Service) -> Vec<String> {
        let dialect = self.dialect;
        let mut likely = Vec::new();
        let mut others = Vec::new();
        if dialect.has_long_trains && service.takes_long_trains {
            likely.push(format!("length {}", self.pick(&["%0.5", "%1", "%1.5", "%2", "%2"])));
        } else if dialect.has_long_trains && self.zero_share == 0 {
            likely.push("length %0.5".into());
        } else if dialect.has_units && !dialect.has_long_trains {
            likely.push(format!("length {}", self.pick(&["%1", "%0.5"])));
        }
        if dialect.has_braking {
            let [up, down] = [(); 2].map(|_| self.pick(&["0.5 m/s²", "0.25 m/s^2", "1 m/s²", "0.1 m/s²"]));
            likely.push(format!("acceleration {up}; braking {down}"));
        }
        if dialect.has_units {
            let list = if self.has_unknown_speed() { &mut likely } else { &mut others };
            list.push(format!("speed {}", self.speed(75)));
        }
        if dialect.has_unknown_supplement {
            likely.push(format!("supplement {}", self.unknown_supplement()));
        } else if dialect.is_extended {
            others.push(format!("supplement {}", self.pick(&["5 %", "25 %", "0.5", "100 %"])));
        }
        if dialect.is_extended {
            others.push(format!("dwell {}", self.margin(6)));
            others.push(format!("buffer {}", self.margin(5)));
        }
        [self.shuffled(&likely), self.shuffled(&others)].concat()
    }
}
