//! The workers, and the feeder that sends them their parts.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::channel::Channel;
use super::ordered::{OrderedOutput, OutputInTurn};
use super::part_coder::PartCoder;
use super::{PART_BUFFER_SIZE, Stop};
use crate::os::lock;
use crate::{Error, memory};

const PIECE_SIZE: usize = 256 << 10;

/// A worker that has no input looks this often whether it is its turn to write.
const POLLING_INTERVAL: Duration = Duration::from_millis(1);

enum Message {
    Piece(Vec<u8>),
    /// The worker writes all that it has, and then confirms that.
    Flush,
    EndOfPart,
}

struct Part<P> {
    /// Counted from the start of this run.
    number: u64,
    start: P,
}

/// How a worker has ended. The stream ends with the greatest: the earliest part that has failed, or else
/// the latest part.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    After(u64),
    FailedIn(Reverse<u64>),
}

/// What the feeder sends to one worker.
struct Mailbox<P> {
    parts: Channel<Part<P>>,
    messages: Channel<Message>,
}

pub(super) struct Workers<'a, C: PartCoder> {
    /// Each worker makes a copy of this when it gets its first part.
    original: &'a C,
    mailboxes: Vec<Mailbox<C::Position>>,
    next_mailbox: AtomicUsize,
    /// The indices of the mailboxes whose workers wait for a part.
    idle: Channel<usize>,
    confirmed_flushes: Channel<()>,
    /// Pieces that have been coded. To use them again saves page faults.
    spare_pieces: Mutex<Vec<Vec<u8>>>,
    /// The copy with which the stream ends.
    last_coder: Mutex<Option<(Ending, C)>>,
}

impl<'a, C: PartCoder> Workers<'a, C> {
    pub fn new(original: &'a C, threads: u32) -> Result<Self, Error> {
        let mut mailboxes = memory::reserved(threads as usize)?;
        for _ in 0..threads {
            let messages = Channel::new(PART_BUFFER_SIZE / PIECE_SIZE)?;
            mailboxes.push(Mailbox { parts: Channel::new(1)?, messages });
        }
        Ok(Self {
            original,
            mailboxes,
            next_mailbox: AtomicUsize::new(0),
            idle: Channel::new(threads as usize)?,
            confirmed_flushes: Channel::new(1)?,
            spare_pieces: Mutex::new(Vec::new()),
            last_coder: Mutex::new(None),
        })
    }

    /// What each worker's thread runs.
    pub fn work<E: From<Error>>(&self, ordered: &OrderedOutput<'_, E>) {
        let _output_guard = ordered.stop_on_panic();
        let _channel_guard = CloseOnDrop(self);
        let index = self.next_mailbox.fetch_add(1, Ordering::Relaxed);
        let mailbox = &self.mailboxes[index];
        let (mut coder, mut buffer, mut ending) = (None, Vec::new(), Ending::After(0));
        self.idle.send(index);
        while let Some(part) = mailbox.parts.receive() {
            let number = part.number;
            let mut output = ordered.start_part(number, &mut buffer);
            let result = self.code_part(&mut coder, part, &mailbox.messages, &mut output);
            ending = match result {
                Err(Stop::Failed(_)) => Ending::FailedIn(Reverse(number)),
                _ => Ending::After(number),
            };
            let has_failed = result.is_err();
            if has_failed {
                self.close();
            }
            output.finish(result);
            if has_failed || ordered.has_stopped() {
                break;
            }
            self.idle.send(index);
        }

        let mut last_coder = lock(&self.last_coder);
        if last_coder.as_ref().is_none_or(|(other, _)| *other < ending)
            && let Some(coder) = coder
        {
            *last_coder = Some((ending, coder));
        }
    }

    #[inline(never)]
    fn code_part(
        &self,
        coder: &mut Option<C>,
        part: Part<C::Position>,
        messages: &Channel<Message>,
        output: &mut dyn OutputInTurn,
    ) -> Result<(), Stop> {
        let coder = match coder {
            Some(coder) => coder,
            None => coder.insert(self.original.try_clone()?),
        };
        // The first part goes on from where the original stands.
        if part.number > 0 {
            coder.restart_at(part.start);
        }
        loop {
            let mut wait = Duration::ZERO;
            while messages.stays_empty_for(wait) && !output.flush_if_its_turn()? {
                wait = POLLING_INTERVAL;
            }
            match messages.receive() {
                Some(Message::Piece(mut piece)) => {
                    coder.code(&piece, output)?;
                    piece.clear();
                    memory::push(&mut lock(&self.spare_pieces), piece)?;
                }
                Some(Message::Flush) => {
                    coder.flush(output)?;
                    self.confirmed_flushes.send(());
                }
                Some(Message::EndOfPart) | None => return Ok(()),
            }
        }
    }

    /// Stops the feeder. Each worker still codes what it has been sent.
    fn close(&self) {
        self.idle.close();
        self.confirmed_flushes.close();
        for mailbox in &self.mailboxes {
            mailbox.parts.close();
            mailbox.messages.close();
        }
    }

    /// The copy that stands at the end of the input or at its first fault, unless there was no input.
    pub fn into_last_coder(self) -> Option<C> {
        let (_, coder) = self.last_coder.into_inner().unwrap_or_else(PoisonError::into_inner)?;
        Some(coder)
    }
}

/// With this, a thread that ends or panics leaves no other waiting for it.
struct CloseOnDrop<'a, C: PartCoder>(&'a Workers<'a, C>);

impl<C: PartCoder> Drop for CloseOnDrop<'_, C> {
    fn drop(&mut self) {
        self.0.close();
    }
}

/// Cuts the input into parts. The input ends when this is dropped.
pub(crate) struct Feeder<'a, C: PartCoder> {
    workers: &'a Workers<'a, C>,
    _guard: CloseOnDrop<'a, C>,
    position: C::Position,
    /// Where the latest part is being sent.
    messages: Option<&'a Channel<Message>>,
    is_inside_part: bool,
    next_number: u64,
    stop: Option<Stop>,
}

impl<'a, C: PartCoder> Feeder<'a, C> {
    pub(super) fn new(workers: &'a Workers<'a, C>, position: C::Position) -> Self {
        Self {
            workers,
            _guard: CloseOnDrop(workers),
            position,
            messages: None,
            is_inside_part: false,
            next_number: 0,
            stop: None,
        }
    }

    /// Whether the stream has failed, so that more input is of no use.
    pub fn has_stopped(&self) -> bool {
        self.stop.is_some()
    }

    pub fn push(&mut self, input: &[u8]) {
        if !self.has_stopped() {
            self.stop = self.send(input).err();
        }
    }

    /// Waits until all the input so far has been coded, written and flushed.
    pub fn flush(&mut self) {
        if let (Some(messages), None) = (self.messages, &self.stop) {
            let is_confirmed =
                messages.send(Message::Flush) && self.workers.confirmed_flushes.receive().is_some();
            self.stop = abandon_unless(is_confirmed).err();
        }
    }

    pub(super) fn finish(self) -> Result<(), Error> {
        if let Some(Stop::Failed(error)) = self.stop { Err(error) } else { Ok(()) }
    }

    fn send(&mut self, mut input: &[u8]) -> Result<(), Stop> {
        while !input.is_empty() {
            let messages = match self.messages {
                Some(messages) if self.is_inside_part => messages,
                _ => self.start_part()?,
            };
            let bytes = input;
            let has_ended = C::skip_part(&mut self.position, &mut input);
            // The bytes before a fault are coded too, as they would be on one thread.
            self.send_bytes(&bytes[..bytes.len() - input.len()], messages)?;
            self.is_inside_part = !has_ended?;
        }
        Ok(())
    }

    fn start_part(&mut self) -> Result<&'a Channel<Message>, Stop> {
        if let Some(messages) = self.messages {
            abandon_unless(messages.send(Message::EndOfPart))?;
        }
        let mailbox =
            &self.workers.mailboxes[self.workers.idle.receive().ok_or(Stop::Abandoned)?];
        let part = Part { number: self.next_number, start: self.position };
        abandon_unless(mailbox.parts.send(part))?;
        self.next_number += 1;
        Ok(self.messages.insert(&mailbox.messages))
    }

    fn send_bytes(&self, mut bytes: &[u8], messages: &Channel<Message>) -> Result<(), Stop> {
        let mut fill = |piece: &mut Vec<u8>| {
            let count = bytes.len().min(PIECE_SIZE - piece.len());
            piece.extend_from_slice(bytes.split_off(..count).expect("there are so many"));
            bytes.is_empty()
        };
        // Short reads share a piece, so that the channel holds a whole part.
        let mut is_done = messages.change_last(|last| match last {
            Some(Message::Piece(piece)) => fill(piece),
            _ => false,
        });
        while !is_done {
            let spare = lock(&self.workers.spare_pieces).pop();
            let mut piece = match spare {
                Some(piece) => piece,
                None => memory::reserved(PIECE_SIZE)?,
            };
            is_done = fill(&mut piece);
            abandon_unless(messages.send(Message::Piece(piece)))?;
        }
        Ok(())
    }
}

/// A channel refuses an item only if a worker has stopped.
fn abandon_unless(is_sent: bool) -> Result<(), Stop> {
    if is_sent { Ok(()) } else { Err(Stop::Abandoned) }
}
